"""Fits g_θ and s(t), and two rival models, with scikit-learn: graphs → training runs → a priors file."""

from priors.comparison import final_lcc
from priors.fitting import Fit, fit, write_priors
from priors.models import MODELS
from priors.training import folder_runs, split_by_scale, training_runs

__all__ = ["MODELS", "Fit", "final_lcc", "fit", "folder_runs", "split_by_scale", "training_runs", "write_priors"]
