"""Random streams, sampling kernels, pools of samples and the workers that draw them. Internal."""
