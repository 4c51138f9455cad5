"""Random streams, sampling kernels, pools of RR sets, scoring and forward simulation. Internal."""
