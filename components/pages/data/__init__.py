"""The Data page: does it fit, and can it fit my data? Its figures come from `model.mobility.inference.fit_report`."""
