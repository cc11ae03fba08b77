"""Run in every kernel that the tests start, so that a lesson's long experiments are computed once.

nbval, the browser and the slides each run a whole lesson. The first to ask for a batch of seeded runs computes it, and
the others read that. Only the course's own problems and algorithms take part, with the lessons' rivals,
and the folder lasts for one test run.
"""


def _reuse():
    import hashlib
    import os
    import pickle
    from pathlib import Path

    from pso_teach.experiment import batch

    compute = batch._spread

    def spread(plan, seeds, engine, workers, progress):
        if not engine.exact or plan.stepwise or plan.options.record or plan.seconds_interpreted < 2:
            return compute(plan, seeds, engine, workers, progress)
        problem = plan.problem
        arrays = [*plan.schedule, problem.lower, problem.upper, problem.placement]
        fixed = {name: value for name, value in plan.tuning.values.items() if name not in plan.tuning.numbers}
        key = [plan.name, fixed, plan.options, problem.function.__name__, plan.optimum, seeds]
        if plan.rival:
            code = plan.rival.fn.__code__
            key += [code.co_code, code.co_consts, code.co_names]
        key += [part.tolist() if hasattr(part, "tolist") else part for part in arrays]
        path = Path(os.environ["PSO_TEACH_TEST_RUNS"], hashlib.sha256(repr(key).encode()).hexdigest())
        if not path.exists():
            part = path.with_suffix(f".{os.getpid()}")
            part.write_bytes(pickle.dumps(compute(plan, seeds, engine, workers, progress)))
            part.replace(path)
        results = pickle.loads(path.read_bytes())
        for result in results:
            result.problem = problem
        return results

    batch._spread = spread


_reuse()
del _reuse
