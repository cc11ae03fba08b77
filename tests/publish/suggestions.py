"""The code that the lessons' passages and replies tell a reader of the site to try, and what it should show there."""

from typing import NamedTuple

PLAYER = "a player"  # in place of words


class Try(NamedTuple):
    lesson: int
    quoted: str  # the code, as the lesson gives it
    shows: str  # a pattern for the text of its results, or PLAYER
    typed: str = "{}"  # what a reader types, with the quoted code in it; the exercises above it are solved


FIT = "run(algorithms.pso, fit, x0=[1, 0.1, 6.5, 0], iterations=3, seed=0, {}).nit"
PENALTY = "Problem(lambda x: x[0] ** 2 + 5 * max(0, 3 - x[0]), bounds=[(0, 5)])"
TOP = "Problem(lambda x: 7 - x[0] ** 2, bounds=[(-1, 1)], {})"
SUMMARY = "repeat(algorithms.firefly_pso, pits, pa=0.5, alpha=alpha, runs=25, seed=0, **corner).summary(1e-4)"
SCHEDULE = """runs = repeat(algorithms.pso, problems.activation_sphere(), w=schedule,
              c1=1, c2=1, particles=5, walls="none", runs=100, seed=0)
print(runs.success(1e-12))"""
LARGE = """from pso_teach import Problem

large = Problem(lambda x: pits(x / 1000), bounds=(-5120, 5120), dims=2)"""
HIGHEST = f"from pso_teach import Problem, run\nround(run(algorithms.pso, {TOP}, seed=0).fun, 3)"
SETTLING = "run(algorithms.pso, Problem(lambda x: {}, bounds=(0, 5), dims=3), particles=5, iterations=3, seed=0).nfev"
BLURRED = "repeat(algorithms.perturbed_pso, {}, runs=25, sigma_max=choose_sigma(1000))"
SWEPT = "from pso_teach import sweep\n{}(fast(my_variant), pits, scouts=[0.1, 0.5])"

SUGGESTIONS = [
    Try(1, "a = np.zeros(2); b = a; a += 1; print(b)", r"\[1\. 1\.\]"),
    Try(1, "maximize=True", r"7\.0", HIGHEST),
    Try(1, "explore(own_pso, pits, success=0.5)", PLAYER),
    Try(1, 'compare({"mine": own_pso, "PSO": algorithms.pso}, pits).summary()', "median.*mine.*PSO"),
    Try(2, "final_values(3)", r"\[.+, .+, .+\]", "print({})"),
    Try(2, "compare", "evaluations.*1,?000", '{}({{"PSO": plain}}, bowl, evaluations=1000, runs=3).summary()'),
    Try(2, "runs = duel(300).on(pits)", r"0\.6", '{}\neffect(runs["greedy"].fun, runs["plain"].fun)'),
    Try(2, 'effect(runs["greedy"].fun, runs["plain"].fun)', r"0\.\d", "runs = duel(10).on(pits)\n{}"),
    Try(3, SCHEDULE, r"9\d|100"),
    Try(4, "repeat", "median", "{}(algorithms.perturbed_pso, pits, sigma_max=choose_sigma(10), runs=3).summary()"),
    Try(
        4,
        "problems.schwefel_2_26()",
        "25 runs",
        BLURRED,
    ),
    Try(5, LARGE, r"\d", "{}\nrun(algorithms.firefly_pso, large, seed=0).fun"),
    Try(5, SUMMARY, "success %"),
    Try(6, "practical=True", r"\d", "run(algorithms.gradient_pso, pits, iterations=5, {}).fun"),
    Try(7, "chances(np.ones((10, 2)))", r"0\.63"),
    Try(11, "callback=print", "(?s)nit=1.*nit=2.*nit=3", FIT),
    Try(11, "maximize=True", r"7\.0", HIGHEST),
    Try(11, "run", r"2\.5", f"{{}}(algorithms.pso, {PENALTY}, seed=0).x.round(3)"),
    Try(11, f"run(algorithms.pso, {PENALTY})", r"2\.5"),
    Try(11, "help(steer)", "new velocity"),
    Try(11, "and explore it", PLAYER, "explore(algorithms.pso, Problem(reach, bounds=(0, 8), dims=2))"),
    Try(11, "explore", PLAYER, "{}(my_variant, pits)"),
    Try(
        11,
        "sweep",
        "scouts = 0.1.*scouts = 0.5",
        SWEPT,
    ),
    Try(12, "run(algorithms.bare_bones_pso, bowl, start=[(-5, 5), (0, 0)], seed=0).x", r", +0\. *\]"),
    Try(12, "compare", "median", '{}({{"PSO": algorithms.pso}}, pits, runs=3, evaluations=600).summary()'),
    Try(13, "[(4, 4), (2, 3)]", r"^\[\(2, 3\)\]", "non_dominated({})"),
    Try(13, "[(2, 3), (2, 4)]", r"^\[\(2, 3\)\]", "non_dominated({})"),
    Try(14, "maximize=True", r"7\.0", HIGHEST),
    Try(15, "wall=5", "wall", "run(algorithms.pso, tuning({}), particles=15, iterations=40, seed=0)"),
    Try(15, "settling_time(minutes, simulate(x)[0])", "20", SETTLING),
]
