"""The test functions as plain loops. Squares are products, so that compiled code rounds in the same way."""

from math import cos, e, exp, floor, log, pi, sin, sqrt

from pso_teach.swarm import Array


def square(x: float) -> float:
    return x * x


def sphere(x: Array) -> float:
    total = 0.0
    for d in range(len(x)):
        total += x[d] * x[d]
    return total


def ellipsoid(x: Array) -> float:
    total = 0.0
    weight = 1.0
    growth = exp(log(1e6) / max(1, len(x) - 1))  # the weights rise from 1 to a million
    for d in range(len(x)):
        total += weight * x[d] * x[d]
        weight *= growth
    return total


def rosenbrock(x: Array) -> float:
    total = 0.0
    for d in range(len(x) - 1):
        total += 100 * square(x[d + 1] - x[d] * x[d]) + square(x[d] - 1)
    return total


def rastrigin(x: Array) -> float:
    total = 0.0
    for d in range(len(x)):
        total += x[d] * x[d] - 10 * cos(2 * pi * x[d]) + 10
    return total


def griewank(x: Array) -> float:
    product = 1.0
    for d in range(len(x)):
        product *= cos(x[d] / sqrt(d + 1))
    return sphere(x) / 4000 - product + 1


def ackley(x: Array) -> float:
    waves = 0.0
    for d in range(len(x)):
        waves += cos(2 * pi * x[d])
    hole = -20 * exp(-0.2 * sqrt(sphere(x) / len(x)))
    bumps = exp(waves / len(x))
    return hole - bumps + 20 + e


def schwefel_1_2(x: Array) -> float:
    total = 0.0
    partial = 0.0  # the sum of the coordinates so far
    for d in range(len(x)):
        partial += x[d]
        total += partial * partial
    return total


def schwefel_2_21(x: Array) -> float:
    largest = 0.0
    for d in range(len(x)):
        largest = max(largest, abs(x[d]))
    return largest


def schwefel_2_22(x: Array) -> float:
    total = 0.0
    product = 1.0
    for d in range(len(x)):
        total += abs(x[d])
        if x[d] == 0:
            product = 0.0  # the product may be inf by now, and inf × 0 would be NaN
        else:
            product *= abs(x[d])
    return total + product


def schwefel_2_26(x: Array) -> float:
    depth = 418.9828872724338  # of the deepest pit in one coordinate, so that the lowest value is 0
    total = 0.0
    for d in range(len(x)):
        total += depth - x[d] * sin(sqrt(abs(x[d])))
    return total


def step(x: Array) -> float:
    total = 0.0
    for d in range(len(x)):
        nearest = x[d]
        if abs(x[d]) < 1e15:  # `floor` gives an integer, and a compiled integer can overflow
            nearest = float(floor(x[d] + 0.5))
        total += square(nearest)
    return total


def penalty(x: Array, free: float) -> float:
    """0 while every coordinate is within ±free, and steeply rising beyond that."""
    total = 0.0
    for d in range(len(x)):
        excess = max(0.0, abs(x[d]) - free)
        total += 100 * square(square(excess))
    return total


def penalised_1(x: Array) -> float:
    y = 1 + (x[0] + 1) / 4
    total = 10 * square(sin(pi * y)) + square((x[-1] + 1) / 4)
    for d in range(len(x) - 1):
        next_y = 1 + (x[d + 1] + 1) / 4
        total += square((x[d] + 1) / 4) * (1 + 10 * square(sin(pi * next_y)))
    return pi / len(x) * total + penalty(x, 10.0)


def penalised_2(x: Array) -> float:
    first = square(sin(3 * pi * x[0]))
    last = square(x[-1] - 1) * (1 + square(sin(2 * pi * x[-1])))
    total = first + last
    for d in range(len(x) - 1):
        total += square(x[d] - 1) * (1 + square(sin(3 * pi * x[d + 1])))
    return 0.1 * total + penalty(x, 5.0)


def activation_sphere(x: Array) -> float:
    return square(x[0] - 15) + square(x[1] - 20)  # the random-activation paper's Eq. 5


def activation_rosenbrock(x: Array) -> float:
    return 10 * square(x[0] * x[0] - x[1]) + square(1 - x[0])  # its Eq. 6


def activation_griwank(x: Array) -> float:
    return 1 + sphere(x) / 400 - cos(x[0] + x[1])  # its Eq. 7


def gradient_ripple(x: Array) -> float:
    r = sqrt(square(x[0] - 50) + square(x[1] - 50)) + e  # the gradient paper's function 2
    return sin(r) / r + 1
