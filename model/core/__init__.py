"""What every model is made of: settings, results, progress, errors, kernels and threads."""
