"""A stricter numba, for a student's code: wherever Python might do otherwise, the compiled code raises.

The run is then made again interpreted. So nothing here imitates Python; it only notices when numba may not.
Every loop also looks out for Stop.
"""

import operator
from typing import Any

from numba import types
from numba.core import analysis, cgutils, compiler, compiler_machinery, ir, lowering, typed_passes

from pso_teach.engine.compiling.snapshot import NotPython
from pso_teach.engine.compiling.stand_ins import look_for_stop

TURNS = 2**16  # of a function's loops between two looks for Stop; a call counts as 16
WIDE = type(cgutils.intp_t)(128)  # an integer of 128 bits
EXACT = {operator.add: "add", operator.sub: "sub", operator.mul: "mul"}
POWERS = (operator.pow, pow, operator.lshift, operator.rshift)


def _is_unset(assignment: Any) -> bool:
    return isinstance(assignment.value, ir.Expr) and assignment.value.op == "null"


class StrictLower(lowering.Lower):
    def pre_lower(self) -> None:
        super().pre_lower()
        self.loop_heads = [self.blocks[label] for label in analysis.compute_cfg_from_blocks(self.blocks).loops()]
        self.turns = cgutils.alloca_once(self.builder, cgutils.intp_t, zfill=True)
        assignments = [step for block in self.blocks.values() for step in block.find_insts(ir.Assign)]
        doubtful = {step.target.unversioned_name for step in assignments if _is_unset(step) and not step.target.is_temp}
        self.is_set = {name: cgutils.alloca_once(self.builder, cgutils.bool_t, zfill=True) for name in doubtful}

    def pre_block(self, block: Any) -> None:
        super().pre_block(block)
        if any(block is head for head in self.loop_heads):
            builder, python = self.builder, self.context.get_python_api(self.builder)
            with cgutils.if_unlikely(builder, builder.icmp_signed(">", self.count(1), cgutils.intp_t(TURNS))):
                builder.store(cgutils.intp_t(0), self.turns)
                lock = python.gil_ensure()
                look = builder.inttoptr(cgutils.intp_t(id(look_for_stop)), python.pyobj)  # never kept on disk
                reply = python.call_function_objargs(look, ())
                python.decref(reply)
                python.gil_release(lock)
                with builder.if_then(cgutils.is_null(builder, reply)):
                    self.call_conv.return_exc(builder)

    def count(self, turns: int) -> Any:
        total = self.builder.add(self.builder.load(self.turns), cgutils.intp_t(turns))
        self.builder.store(total, self.turns)
        return total

    def lower_inst(self, step: Any) -> None:
        """numba gives a variable a value where Python has none. So keep track of which are truly set."""
        target = step.target if isinstance(step, ir.Assign) else None
        # numba's own copies between the versions of one variable neither read nor set it.
        copied = target and isinstance(step.value, ir.Var) and step.value.unversioned_name == target.unversioned_name
        own = copied or (target and _is_unset(step))
        for read in () if own else step.list_vars():
            if read is not target and read.unversioned_name in self.is_set:
                self.require(self.builder.load(self.is_set[read.unversioned_name]))
        super().lower_inst(step)
        if target and not own and target.unversioned_name in self.is_set:
            self.builder.store(cgutils.true_bit, self.is_set[target.unversioned_name])

    def lower_expr(self, kind: Any, expr: Any) -> Any:
        if expr.op in ("binop", "inplace_binop"):
            function, names = expr.fn if expr.op == "binop" else expr.immutable_fn, [expr.lhs.name, expr.rhs.name]
        elif expr.op == "call":
            called, names = self.typeof(expr.func.name), [argument.name for argument in expr.args]
            function = getattr(called, "typing_key", None)
            self.count(16 * isinstance(called, types.Dispatcher))
        else:
            return super().lower_expr(kind, expr)

        result, kinds = super().lower_expr(kind, expr), [types.unliteral(self.typeof(name)) for name in names]
        if not kinds or not all(isinstance(one, types.Integer | types.Float | types.Boolean) for one in kinds):
            return result
        gave = self.fndesc.calltypes[expr].return_type
        from_math = getattr(function, "__module__", "") == "math"
        if isinstance(gave, types.Float) and (from_math or function in POWERS):  # Python raises, or goes complex
            self.require(self.below(self.context.cast(self.builder, result, kind, types.float64), float("inf")))
        elif isinstance(gave, types.Integer) and isinstance(kinds[0], types.Float):  # int, round, floor, ...
            self.require(self.below(self.read(names[0], types.float64), 2.0**63))
        elif isinstance(gave, types.Integer) and len(kinds) == 2 and (function in EXACT or function in POWERS):
            self.keep_whole(function, names, kinds)
        return result

    def keep_whole(self, function: Any, names: list[str], kinds: list[Any]) -> None:
        """Python's whole numbers never wrap, numpy's wrap at their own width, and numpy's True + True is True."""
        builder, whole = self.builder, [kind for kind in kinds if isinstance(kind, types.Integer)]
        low = max((kind.minval for kind in whole), default=2 * (function is operator.sub))
        high = min((kind.maxval for kind in whole), default=1)
        if function in EXACT:
            a, b = (builder.sext(self.read(name, types.int64), WIDE) for name in names)
            exact = getattr(builder, EXACT[function])(a, b)
            self.require(builder.icmp_signed(">=", exact, WIDE(low)), builder.icmp_signed("<=", exact, WIDE(high)))
            return
        a, b = (self.read(name, types.float64) for name in names)
        power = builder.module.declare_intrinsic("llvm.pow", [a.type])
        if function in (operator.lshift, operator.rshift):
            self.require(self.below(b, 63.0))
            size = builder.fmul(a, builder.call(power, [a.type(2.0), b])) if function is operator.lshift else a
        else:
            size = builder.call(power, [a, b])
        self.require(builder.fcmp_ordered(">=", b, b.type(0.0)), self.below(size, float(high)))

    def read(self, name: str, kind: Any) -> Any:
        return self.context.cast(self.builder, self.loadvar(name), self.typeof(name), kind)

    def below(self, number: Any, limit: float) -> Any:
        size = self.builder.call(self.builder.module.declare_intrinsic("llvm.fabs", [number.type]), [number])
        return self.builder.fcmp_ordered("<", size, number.type(limit))

    def require(self, *conditions: Any) -> None:
        for condition in conditions:
            with cgutils.if_unlikely(self.builder, self.builder.not_(condition)):
                line = self.loc.get_lines()[self.loc.line - 1 : self.loc.line]
                where = f"`{line[0].strip()}`" if line else f"a line of {self.func_ir.func_id.code.co_name}"
                self.return_exception(NotPython, (f"numba may not compute {where} as Python does",))


@compiler_machinery.register_pass(mutates_CFG=True, analysis_only=False)
class StrictLowering(typed_passes.NativeLowering):
    _name = "pso_teach_strict_lowering"
    lowering_class = StrictLower


class StrictCompiler(compiler.Compiler):
    def define_pipelines(self) -> Any:
        (steps,) = super().define_pipelines()
        steps.passes = [
            (StrictLowering if step is typed_passes.NativeLowering else step, s) for step, s in steps.passes
        ]
        steps.finalize()
        return [steps]
