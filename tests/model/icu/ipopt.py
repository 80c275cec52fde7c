"""The intensive-care problem written afresh for CasADi and IPOPT: the baseline, and the tests' second opinion.

It shares only its starting guesses with the product. It uses multiple shooting on the daily grid, with infections in
logarithms and exact second derivatives.
"""

import casadi
import numpy as np

from model.icu import plans
from model.icu.problem import problem_of
from model.icu.scenario import IcuScenario


def _load(scenario: IcuScenario, infectious: casadi.SX) -> casadi.SX:
    patients = scenario.icu_share.young * infectious[0] + scenario.icu_share.old * infectious[1]
    return patients / (scenario.usable_beds * scenario.beds_per_100k / 1e5)


def _rates(scenario: IcuScenario, x: casadi.SX, u: casadi.SX) -> casadi.SX:
    """`x` has the susceptible, the infectious, the exposed and activity where in use, and the cost."""
    shares = casadi.DM([scenario.population.young, scenario.population.old]) / scenario.population.total
    contacts = casadi.DM(np.reshape(list(scenario.contacts.to_dict().values()), (2, 2)))
    s, i, b = x[0:2], x[2:4], x[-2] if scenario.behaviour else 1
    strictness, load = u / scenario.max_lockdown, _load(scenario, x[2:4])
    out = casadi.vertcat(1 - u, 1 - strictness)
    new = scenario.transmission * b * (1 - u if scenario.batching else 1) * s * (contacts @ (out * i / shares))
    onset = x[4:6] / scenario.latency_days if scenario.latency else new
    rates = [-new, onset - scenario.recovery_rate * i]
    if scenario.latency:
        rates.append(new - onset)
    if habit := scenario.behaviour:
        rates.append((1 - habit.strength * casadi.tanh(habit.sensitivity * load) - b) / habit.delay_days)
    output = (1 - i[0] - i[1]) * (1 - u) * b
    economy = {
        "linear": 1 - output,
        "cobb_douglas": 1 - output**2,
        "squared": (1 - output) ** 2,
        "by_age": 1 - b * casadi.dot(shares - i, out),
    }[scenario.economic_cost]
    social = strictness**2 if scenario.social_cost == "quadratic" else (casadi.exp(strictness) - 1) ** 2
    weights = scenario.weights
    return casadi.vertcat(*rates, weights.mortality * load + weights.economy * economy + weights.social * social)


class Ipopt:
    """Building takes seconds, and is kept apart from solving."""

    def __init__(self, scenario: IcuScenario) -> None:
        self.scenario, days = scenario, scenario.horizon_days
        people, infected = scenario.population, scenario.initial_infected
        first = [people.young - infected.young, people.old - infected.old, infected.young, infected.old]
        first += [1e-30, 1e-30] * scenario.latency
        logs = slice(2, len(first))
        self.first = np.array([*np.divide(first, people.total), *[1.0] * bool(scenario.behaviour)])
        self.first[logs] = np.log(self.first[logs])

        z, u = casadi.SX.sym("z", len(self.first)), casadi.SX.sym("u")
        x = casadi.vertcat(z, 0)
        x[logs] = casadi.exp(x[logs])
        k1 = _rates(scenario, x, u)
        k2 = _rates(scenario, x + k1 / 2, u)
        k3 = _rates(scenario, x + k2 / 2, u)
        x = x + (k1 + 2 * k2 + 2 * k3 + _rates(scenario, x + k3, u)) / 6
        x[logs] = casadi.log(x[logs])
        day = casadi.Function("day", [z, u], [x[:-1], x[-1]])
        log_load = casadi.Function("log_load", [z], [casadi.log(_load(scenario, casadi.exp(z[2:4])))])
        self._simulate, self._log_loads = day.mapaccum(days), log_load.map(days)

        states, lockdown = casadi.SX.sym("states", len(self.first), days), casadi.SX.sym("lockdown", 1, days)
        ends, costs = day.map(days)(casadi.horzcat(self.first, states[:, :-1]), lockdown)
        program = {
            "x": casadi.vertcat(lockdown.T, casadi.vec(states)),
            "f": casadi.sum2(costs),
            "g": casadi.vertcat(self._log_loads(states).T, casadi.vec(ends - states)),
        }
        quiet = {"print_level": 0, "sb": "yes", "max_iter": 400}
        options = {"ipopt": quiet, "print_time": False, "show_eval_warnings": False}
        self._solver = casadi.nlpsol("solver", "ipopt", program, options)

    def evaluate(self, lockdown: np.ndarray) -> tuple[float, float]:
        """The cost and the peak load of a daily lockdown."""
        states, costs = self._simulate(self.first, lockdown)
        return float(costs.full().mean()), float(np.exp(self._log_loads(states).full().max()))

    def solve(self) -> float:
        """The lowest cost from one start in each strategy, or infinity if neither converges."""
        problem, days = problem_of(self.scenario), self.scenario.horizon_days
        free, matched = np.full(days * len(self.first), np.inf), np.zeros(days * len(self.first))
        costs = [np.inf]
        for start in (plans.hold_under(problem, days, 0.98).lockdown, np.full(days, problem.holding_lockdown)):
            found = self._solver(
                x0=np.r_[start, self._simulate(self.first, start)[0].full().T.ravel()],
                lbx=np.r_[np.zeros(days), -free],
                ubx=np.r_[np.full(days, problem.max_lockdown), free],
                lbg=np.r_[np.full(days, -np.inf), matched],
                ubg=0,
            )
            if self._solver.stats()["success"]:
                costs.append(float(found["f"]) / days)
        return min(costs)
