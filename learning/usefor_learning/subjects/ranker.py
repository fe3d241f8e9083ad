"""Fits the network that ranks candidates. It starts from sound weights, and leaves them only as examples insist."""

import numpy as np
from scipy.optimize import minimize

from usefor._arrays import Floats, Mask
from usefor._checkpoint import checkpoint
from usefor._subjects.experience import FEATURES
from usefor._subjects.network import Network
from usefor._subjects.ranking import chances

_STARTING_WEIGHTS = {
    "untrained": 4.0,
    "favour": 0.7,
    "association": 2.3,
    "root association": 1.4,
    "title words": 0.5,
    "all words early": 0.5,
}
_UNTRAINED_SHARE, _DOCUMENTS_TO_HALVE_IT = 0.3, 100
_UNITS = 32
_DIRECT_PENALTY = 4.0
_HIDDEN_PENALTY = 10.0
_ROUNDS = 150
_BLOCK = 4_096


def fit_ranker(features: Floats, is_subject: Mask) -> Network:
    """`features` has a row for each example."""
    width = len(FEATURES)
    start = np.array([_STARTING_WEIGHTS.get(feature, 0) for feature in FEATURES])
    if not len(features):
        return Network(start.astype(np.float32), np.zeros((0, width), np.float32), np.zeros(0, np.float32))
    # Centred features converge in far fewer rounds. The constant one stays.
    constant = FEATURES.index("constant")
    means = features.mean(0, dtype=float)
    means[constant] = 0
    features = features - means.astype(np.float32)
    start[constant] += start @ means
    prior = np.append(start, np.zeros(_UNITS * (width + 1)))
    penalties = np.append(np.full(width, _DIRECT_PENALTY), np.full(_UNITS * (width + 1), _HIDDEN_PENALTY))
    rounds = 0

    def objective(parameters: Floats) -> tuple[float, Floats]:
        nonlocal rounds
        checkpoint("Learning to rank", min((rounds := rounds + 1) / _ROUNDS, 1))
        loss, gradient = _loss(_network(parameters), features, is_subject)
        drift = parameters - prior
        return loss + float(penalties @ drift**2) / 2, gradient + penalties * drift

    first = prior + np.append(np.zeros(width), np.random.default_rng(0).normal(0, 0.1, len(prior) - width))
    network = _network(minimize(objective, first, jac=True, method="L-BFGS-B", options={"maxfun": _ROUNDS}).x)
    network.direct[constant] -= network.direct @ means
    network.hidden[:, constant] -= network.hidden @ means
    return network


def tempered(network: Network, document_count: int) -> Network:
    """A small corpus has few topics, which its held-out documents cannot show. So untrained weights keep a say."""
    share = _UNTRAINED_SHARE / (1 + document_count / _DOCUMENTS_TO_HALVE_IT)
    direct = network.direct * np.float32(1 - share)
    direct[FEATURES.index("untrained")] += share * _STARTING_WEIGHTS["untrained"]
    return Network(direct, network.hidden, network.output * np.float32(1 - share))


def _network(parameters: Floats) -> Network:
    width = len(FEATURES)
    direct, hidden, output = np.split(parameters.astype(np.float32), [width, width + _UNITS * width])
    return Network(direct, hidden.reshape(_UNITS, width), output)


def _loss(network: Network, features: Floats, is_subject: Mask) -> tuple[float, Floats]:
    """The log loss and its gradient, in blocks that stay in the processor's cache."""
    loss, gradient = 0.0, np.zeros(network.direct.size + network.hidden.size + network.output.size)
    for start in range(0, len(features), _BLOCK):
        block, targets = features[start : start + _BLOCK], is_subject[start : start + _BLOCK]
        units = np.maximum(block @ network.hidden.T, 0)
        log_odds = block @ network.direct + units @ network.output
        loss += (np.maximum(log_odds, 0) + np.log1p(np.exp(-np.abs(log_odds))) - log_odds * targets).sum(dtype=float)
        errors = chances(log_odds) - targets
        hidden = ((units > 0) * errors[:, None]).T @ block * network.output[:, None]
        gradient += np.concatenate([errors @ block, hidden.ravel(), errors @ units])
    return loss, gradient
