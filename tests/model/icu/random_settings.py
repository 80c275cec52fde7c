"""Seeded random scenarios over the ranges of the sliders."""

import numpy as np

from model.icu.scenario import IcuScenario


def random_scenarios(count: int, seed: int, *, latency: bool = False, days: int | None = None) -> list[IcuScenario]:
    """Every option is drawn independently. Without `days`, so is the horizon."""
    random = np.random.default_rng(seed)

    def spread(low: float, high: float) -> float:
        return float(np.exp(random.uniform(np.log(low), np.log(high))))

    scenarios = []
    for _ in range(count):
        weights = {"mortality": spread(0.05, 10), "economy": spread(0.2, 5), "social": spread(0.2, 5)}
        forms = ["linear"] * 3 + ["squared", "by_age"]
        if weights["economy"] * 0.85**2 <= weights["social"]:
            forms.append("cobb_douglas")
        infected = spread(0.1, 100)
        fields = {
            "country": str(random.choice(["germany", "usa"])),
            "weights": weights,
            "beds_per_100k": random.uniform(15, 80),
            "transmission": random.uniform(0.032, 0.048),
            "recovery_rate": random.uniform(0.12, 0.21),
            "horizon_days": days or int(random.integers(180, 731)),
            "initial_infected": {"young": 134 * infected, "old": 40 * infected},
            "batching": bool(random.random() < 0.5),
            "behaviour": {"strength": random.uniform(0, 0.9)} if random.random() < 0.3 else None,
            "latency": latency,
            "economic_cost": str(random.choice(forms)),
            "social_cost": "exponential" if random.random() < 0.25 else "quadratic",
        }
        scenarios.append(IcuScenario.parse(fields))
    return scenarios
