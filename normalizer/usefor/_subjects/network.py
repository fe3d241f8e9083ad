"""The trained ranker: a linear model with one hidden layer beside it."""

from dataclasses import dataclass

import numpy as np

from usefor._arrays import Floats


@dataclass(frozen=True)
class Network:
    direct: Floats
    """By feature. One feature is constant, so there are no biases."""
    hidden: Floats
    """A row for each unit."""
    output: Floats

    def log_odds(self, features: Floats) -> Floats:
        """`features` has a column for each concept."""
        return self.direct @ features + self.output @ np.maximum(self.hidden @ features, 0)
