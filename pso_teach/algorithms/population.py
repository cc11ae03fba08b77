"""What the genetic algorithm and differential evolution share. Their individuals are rows of the same `Swarm`."""

from pso_teach.algorithms.about import Refusal
from pso_teach.swarm import Swarm


def refuse_topology(swarm: Swarm) -> None:
    """A topology says who hears of which best. These algorithms follow no best, so they would ignore it."""
    if swarm.machinery.topology:
        raise Refusal(
            "topology= is for a swarm, and this algorithm chooses parents from the whole population. "
            "Give it to PSO alone, as in partial(algorithms.pso, topology='ring')."
        )
