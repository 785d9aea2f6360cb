"""Compiling many small functions as one program.

Left to itself, Numba optimises each function and turns it into machine code, then does so again
inside every caller. That takes most of the time of compiling. It also leaves two copies of a
function, which may round differently: the process that compiled runs the first, and a process that
loads the cache runs the second. Here a part is only translated, and the whole is optimised once.
"""

from __future__ import annotations

import gc
from collections.abc import Callable
from functools import cache
from operator import attrgetter
from typing import Any

import numba
from llvmlite import binding as llvm
from llvmlite import ir
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler
from numba.core.controlflow import CFGraph
from numba.core.imputils import lower_builtin
from numba.core.typed_passes import NopythonRewrites
from numba.core.typing.templates import AbstractTemplate, infer_global
from numba.core.untyped_passes import InlineClosureLikes


def make_part(function: Callable[..., Any], **options: Any) -> None:
    """Let compiled code call `function`, with arguments by position. It stays plain Python.

    Unlike `register_jitable`, this translates it once, whatever its callers' options and constants.
    """

    @cache
    def translated(arguments: tuple[Any, ...]) -> Any:
        part = numba.njit(no_cpython_wrapper=True, **options)(function)
        part.compile(arguments)
        return part.overloads[arguments]

    class TypeOfCall(AbstractTemplate):  # type: ignore[misc]
        key = function

        def generic(self, arguments: tuple[Any, ...], by_name: Any) -> Any:
            return None if by_name else translated(tuple(arguments)).signature

    infer_global(function, numba.types.Function(TypeOfCall))

    @lower_builtin(function, numba.types.VarArg(numba.types.Any))  # type: ignore[untyped-decorator]
    def call(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        part = translated(signature.args)
        context.add_linking_libs([part.library])
        return context.call_internal(builder, part.fndesc, signature, values)


class _PartLibrary(JITCodeLibrary):  # type: ignore[misc]
    _final_module: Any

    def add_ir_module(self, module: Any) -> None:
        for function in module.functions:
            if function.blocks:
                self.prepare(function)
        super().add_ir_module(module)

    def prepare(self, function: Any) -> None:
        """Only sums may be reordered: LLVM's reordering of products makes loops longer."""
        if "alwaysinline" not in function.attributes:
            function.attributes.add("noinline")
        for block in function.blocks:
            for step in block.instructions:
                if step.opname in ("fmul", "fdiv"):
                    step.flags = [flag for flag in step.flags if flag != "reassoc"]

    def _optimize_functions(self, module: Any) -> None:
        """Only shrink the code, since each caller gets a copy."""
        module.data_layout = self.codegen._data_layout
        passes = llvm.create_new_module_pass_manager()
        passes.add_sroa_pass()
        passes.add_instruction_combine_pass()
        passes.add_simplify_cfg_pass()
        passes.run(module, self.codegen._pass_builder())

    def _optimize_final_module(self) -> None:
        """Keep the code for the callers, and leave only the variables to be made into an object."""
        code = self._shared_module = self._final_module
        _set_linkage(code, "linkonce_odr")
        own = [str(each) for each in code.global_variables if each.linkage == llvm.Linkage.common]
        self._final_module = llvm.parse_assembly("\n".join(own))
        self._final_module.triple, self._final_module.data_layout = code.triple, code.data_layout


class _LoopLibrary(_PartLibrary):
    def prepare(self, function: Any) -> None:
        super().prepare(function)
        _declare_steps_independent(function)


class _Distinct(ir.MDValue):  # type: ignore[misc]
    """A node of LLVM's metadata that equals no other. llvmlite has no class for it."""

    def __init__(self, module: Any) -> None:
        super().__init__(module, [], str(len(module.metadata)))

    def descr(self, text: list[str]) -> None:
        text.append("distinct ")
        super().descr(text)

    __eq__, __hash__ = object.__eq__, object.__hash__


def _declare_steps_independent(function: Any) -> None:
    """See `llvm.loop.parallel_accesses` in LLVM's Language Reference."""
    module, blocks, graph = function.module, function.blocks, CFGraph()
    accesses = _Distinct(module)
    for number, block in enumerate(blocks):
        graph.add_node(number)
        for step in block.instructions:
            if isinstance(step, ir.LoadInstr | ir.StoreInstr | ir.CallInstr):
                step.set_metadata("llvm.access.group", accesses)
    for number, block in enumerate(blocks):
        for target in block.terminator.operands:
            if isinstance(target, ir.Block):
                graph.add_edge(number, blocks.index(target))
    graph.set_entry_point(0)
    graph.process()
    loops = graph.loops()
    for loop in loops.values():
        if len(loops.keys() & loop.body) > 1:  # an outer loop's steps may add to the same sums
            continue
        mark = _Distinct(module)
        mark.operands = (mark, module.add_metadata(["llvm.loop.parallel_accesses", accesses]))
        for number, _ in graph.predecessors(loop.header):
            if number in loop.body:
                blocks[number].terminator.set_metadata("llvm.loop", mark)


class _WholeLibrary(JITCodeLibrary):  # type: ignore[misc]
    counts_references = True

    def _optimize_final_module(self) -> None:
        """Make the parts private, so that no other program's copy can stand in for them."""
        code = self._final_module
        _set_linkage(code, "internal", was=llvm.Linkage.linkonce_odr)
        if self.counts_references:  # Numba's own passes remove most of that counting
            super()._optimize_final_module()
            return
        # Most loops have a few steps, so unrolled copies would only be more code to get through.
        tuning = llvm.create_pipeline_tuning_options(speed_level=3)
        tuning.loop_vectorization = True
        tuning.loop_unrolling = tuning.loop_interleaving = tuning.slp_vectorization = False
        builder = llvm.create_pass_builder(self.codegen._tm, tuning)
        builder.getModulePassManager().run(code, builder)

    def _get_module_for_linking(self) -> Any:
        """Nothing links to a whole. So the cache keeps only these names, and loads sooner."""
        code = self._final_module
        defined = [e for e in (*code.functions, *code.global_variables) if not e.is_declaration]
        names = ir.Module()
        for each in filter(attrgetter("name"), defined):
            ir.GlobalVariable(names, ir.IntType(8), each.name).initializer = ir.IntType(8)(0)
        return llvm.parse_assembly(str(names))


def _set_linkage(module: Any, linkage: str, was: Any = llvm.Linkage.external) -> None:
    for function in module.functions:
        if not function.is_declaration and function.linkage == was:
            function.linkage = linkage


class Whole(Compiler):  # type: ignore[misc]
    """Numba's `pipeline_class` for a function that Python calls."""

    library: Any = _WholeLibrary

    def compile_extra(self, function: Any) -> Any:
        self.state.flags.no_cfunc_wrapper = True
        self.state.library = self.library(self.state.targetctx.codegen(), function.__qualname__)
        self.state.library.counts_references = self.state.flags.nrt
        self.state.library.enable_object_caching()
        was_collecting = gc.isenabled()
        gc.disable()  # its searches through the compiler's objects would add a tenth to the time
        try:
            return super().compile_extra(function)
        finally:
            if was_collecting:
                gc.enable()


class Part(Whole):
    """For a function that only compiled code calls. It is pasted in only with `forceinline`."""

    library = _PartLibrary

    def define_pipelines(self) -> list[Any]:
        """A part has no closure and no arithmetic on whole arrays, so none is searched for."""
        (pipeline,) = super().define_pipelines()
        idle = (InlineClosureLikes, NopythonRewrites)
        pipeline.passes[:] = [each for each in pipeline.passes if each[0] not in idle]
        pipeline.finalize()
        return [pipeline]


class PartWithIndependentSteps(Part):
    """For a part in whose innermost loops no step touches memory that another step writes.

    They then use vector instructions without first testing each pair of arrays for overlap.
    """

    library = _LoopLibrary
