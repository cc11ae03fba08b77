"""A stricter numba, for a student's code: wherever Python might do otherwise, the compiled code raises.

The run is then made again interpreted. So nothing here imitates Python; it only notices when numba may not.
Every loop also looks out for Stop.
"""

import operator
from typing import Any

import numpy as np
from numba import types
from numba.core import analysis, cgutils, compiler, compiler_machinery, ir, lowering, typed_passes
from numba.np import arrayobj

from pso_teach.engine.compiling.snapshot import NotPython
from pso_teach.engine.compiling.stand_ins import look_for_stop

TURNS = 2**16  # of a function's loops between two looks for Stop
TURNS_A_CALL = 16  # what a call of another function counts as
WIDE = type(cgutils.intp_t)(128)  # an integer of 128 bits
ARITHMETIC = {operator.add: "add", operator.sub: "sub", operator.mul: "mul"}
POWERS = (operator.pow, pow, operator.lshift, operator.rshift)
ARGSORTS = (np.argsort, "array.argsort")
KEEP_TIES = ': give it kind="mergesort", so that both keep ties in their order'


def _is_unset(assignment: Any) -> bool:
    return isinstance(assignment.value, ir.Expr) and assignment.value.op == "null"


def _is_copy_to_itself(assignment: Any) -> bool:
    """Whether this is one of numba's copies between two versions of one variable."""
    source, target = assignment.value, assignment.target
    return isinstance(source, ir.Var) and source.unversioned_name == target.unversioned_name


class StrictLower(lowering.Lower):
    """numba's step from its own instructions to machine code, with our checks added. numba calls these methods."""

    def pre_lower(self) -> None:
        super().pre_lower()
        loops = analysis.compute_cfg_from_blocks(self.blocks).loops()
        self.loop_heads = [self.blocks[label] for label in loops]
        self.turns = cgutils.alloca_once(self.builder, cgutils.intp_t, zfill=True)
        assignments = [step for block in self.blocks.values() for step in block.find_insts(ir.Assign)]
        self.is_set: dict[str, Any] = {}  # a flag for each variable that may be read before it is set
        for step in assignments:
            name = step.target.unversioned_name
            if _is_unset(step) and not step.target.is_temp and name not in self.is_set:
                self.is_set[name] = cgutils.alloca_once(self.builder, cgutils.bool_t, zfill=True)

    def pre_block(self, block: Any) -> None:
        """At the head of a loop, count the turn, and now and then call `look_for_stop` in Python."""
        super().pre_block(block)
        if not any(block is head for head in self.loop_heads):
            return
        builder = self.builder
        python = self.context.get_python_api(builder)
        is_time = builder.icmp_signed(">", self.count(1), cgutils.intp_t(TURNS))
        with cgutils.if_unlikely(builder, is_time):
            builder.store(cgutils.intp_t(0), self.turns)
            lock = python.gil_ensure()
            look = builder.inttoptr(cgutils.intp_t(id(look_for_stop)), python.pyobj)  # never kept on disk
            reply = python.call_function_objargs(look, ())
            python.decref(reply)
            python.gil_release(lock)
            with builder.if_then(cgutils.is_null(builder, reply)):  # it raised
                self.call_conv.return_exc(builder)

    def count(self, turns: int) -> Any:
        """Add to the turns since the last look for Stop, and give the total."""
        total = self.builder.add(self.builder.load(self.turns), cgutils.intp_t(turns))
        self.builder.store(total, self.turns)
        return total

    def lower_inst(self, step: Any) -> None:
        """Track which variables are set, and refuse to read any other. numba would give it a value; Python raises."""
        target = step.target if isinstance(step, ir.Assign) else None
        if target and (_is_unset(step) or _is_copy_to_itself(step)):  # numba's own steps neither read nor set it
            super().lower_inst(step)
            return
        for variable in step.list_vars():
            if variable is not target and variable.unversioned_name in self.is_set:
                self.require(self.builder.load(self.is_set[variable.unversioned_name]))
        super().lower_inst(step)
        if target and target.unversioned_name in self.is_set:
            self.builder.store(cgutils.true_bit, self.is_set[target.unversioned_name])

    def lower_expr(self, kind: Any, expr: Any) -> Any:
        """After an operator or a call on plain numbers, check that Python would have given the same."""
        if expr.op in ("binop", "inplace_binop"):
            function = expr.fn if expr.op == "binop" else expr.immutable_fn
            names = [expr.lhs.name, expr.rhs.name]
            if expr.op == "inplace_binop" and all(isinstance(self.typeof(name), types.Array) for name in names):
                self.require_apart(*names)
        elif expr.op == "call":
            called = self.typeof(expr.func.name)
            function = getattr(called, "typing_key", None)
            names = [argument.name for argument in expr.args]
            if isinstance(called, types.Dispatcher):
                self.count(TURNS_A_CALL)
            if function in ARGSORTS and not self.is_stable_sort(expr):
                self.require(cgutils.false_bit, advice=KEEP_TIES)
        else:
            return super().lower_expr(kind, expr)

        result = super().lower_expr(kind, expr)
        kinds = [types.unliteral(self.typeof(name)) for name in names]
        if not kinds or not all(isinstance(one, types.Integer | types.Float | types.Boolean) for one in kinds):
            return result
        gave = self.fndesc.calltypes[expr].return_type
        from_math = getattr(function, "__module__", "") == "math"
        if isinstance(gave, types.Float) and (from_math or function in POWERS):  # Python raises, or goes complex
            as_float = self.context.cast(self.builder, result, kind, types.float64)
            self.require(self.below(as_float, float("inf")))
        elif isinstance(gave, types.Integer) and isinstance(kinds[0], types.Float):  # int, round, floor, ...
            self.require(self.below(self.read(names[0], types.float64), 2.0**63))
        elif isinstance(gave, types.Integer) and len(kinds) == 2 and (function in ARITHMETIC or function in POWERS):
            self.require_no_overflow(function, names, kinds)
        return result

    def require_apart(self, target: str, source: str) -> None:
        """Check that `target += source` does not read what it has just written, as `x -= x[0]` would.

        numpy copies the source first, and numba does not. An array may still be added to itself.
        """
        context, builder = self.context, self.builder
        ends = []
        for name in target, source:
            kind = self.typeof(name)
            array = context.make_array(kind)(context, builder, self.loadvar(name))
            shape = cgutils.unpack_tuple(builder, array.shape)
            strides = cgutils.unpack_tuple(builder, array.strides)
            ends.append(arrayobj.get_array_memory_extents(context, builder, kind, array, shape, strides, array.data))
        overlap = arrayobj.extents_may_overlap(context, builder, *ends[0], *ends[1])
        is_harmless = builder.not_(overlap)
        if all(self.typeof(name).layout == "C" for name in (target, source)):
            same_start, same_end = (builder.icmp_unsigned("==", a, b) for a, b in zip(*ends, strict=True))
            is_harmless = builder.or_(is_harmless, builder.and_(same_start, same_end))
        self.require(is_harmless)

    def is_stable_sort(self, call: Any) -> bool:
        """Whether an `argsort` keeps ties in their order. Particles on a wall have many."""
        kind = dict(call.kws).get("kind")
        return kind is not None and getattr(self.typeof(kind.name), "literal_value", None) == "mergesort"

    def require_no_overflow(self, function: Any, names: list[str], kinds: list[Any]) -> None:
        """Check that an operation on two whole numbers fits in the narrower of their types.

        Python's whole numbers never wrap, numpy's wrap at their own width, and numpy's True + True is True.
        """
        builder = self.builder
        integers = [kind for kind in kinds if isinstance(kind, types.Integer)]
        if integers:
            low = max(kind.minval for kind in integers)
            high = min(kind.maxval for kind in integers)
        else:  # two truth values
            low = 2 if function is operator.sub else 0  # numpy refuses to subtract them, so no answer will do
            high = 1

        if function in ARITHMETIC:
            a, b = (builder.sext(self.read(name, types.int64), WIDE) for name in names)
            answer = getattr(builder, ARITHMETIC[function])(a, b)
            self.require(builder.icmp_signed(">=", answer, WIDE(low)))
            self.require(builder.icmp_signed("<=", answer, WIDE(high)))
            return

        a, b = (self.read(name, types.float64) for name in names)
        power = builder.module.declare_intrinsic("llvm.pow", [a.type])
        if function is operator.lshift:
            self.require(self.below(b, 63.0))
            size = builder.fmul(a, builder.call(power, [a.type(2.0), b]))
        elif function is operator.rshift:
            self.require(self.below(b, 63.0))
            size = a
        else:
            size = builder.call(power, [a, b])
        self.require(builder.fcmp_ordered(">=", b, b.type(0.0)))
        self.require(self.below(size, float(high)))

    def read(self, name: str, kind: Any) -> Any:
        """A variable's value, converted to this type."""
        return self.context.cast(self.builder, self.loadvar(name), self.typeof(name), kind)

    def below(self, number: Any, limit: float) -> Any:
        """The condition |number| < limit, which NaN does not meet."""
        size = self.builder.call(self.builder.module.declare_intrinsic("llvm.fabs", [number.type]), [number])
        return self.builder.fcmp_ordered("<", size, number.type(limit))

    def require(self, *conditions: Any, advice: str = "") -> None:
        """Make the compiled code raise NotPython, with the student's line, unless each condition holds."""
        for condition in conditions:
            with cgutils.if_unlikely(self.builder, self.builder.not_(condition)):
                line = self.loc.get_lines()[self.loc.line - 1 : self.loc.line]
                where = f"`{line[0].strip()}`" if line else f"a line of {self.func_ir.func_id.code.co_name}"
                self.return_exception(NotPython, (f"numba may not compute {where} as Python does{advice}",))


@compiler_machinery.register_pass(mutates_CFG=True, analysis_only=False)
class StrictLowering(typed_passes.NativeLowering):
    _name = "pso_teach_strict_lowering"
    lowering_class = StrictLower


class StrictCompiler(compiler.Compiler):
    """numba's compiler, with StrictLowering in place of its own."""

    def define_pipelines(self) -> Any:
        (steps,) = super().define_pipelines()
        for k, (step, description) in enumerate(steps.passes):
            if step is typed_passes.NativeLowering:
                steps.passes[k] = StrictLowering, description
        steps.finalize()
        return [steps]
