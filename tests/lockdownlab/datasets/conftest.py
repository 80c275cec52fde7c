from tests.model.mobility.inference.conftest import rough_samplers, roughly_fitted, unfitted  # noqa: F401
