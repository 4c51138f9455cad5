"""Graph databases that speak Cypher."""
