"""From LLVM's text to an object file for this processor, and from that to a Python function."""

import sys
from collections.abc import Callable
from functools import cache
from typing import Any

import llvmlite.binding as llvm
from numba import _dynfunc
from numba.core.registry import cpu_target


def processor() -> tuple[str, str, str]:
    """The system, the processor's name and its features, which follow Numba's settings."""
    return tuple(cpu_target.target_context.codegen().magic_tuple())


def _machine() -> Any:
    triple, name, features = processor()
    target = llvm.Target.from_triple(triple)
    places = {"x86": "static", "ppc": "pic"}.get(target.name[:3], "default")  # As Numba has them.
    return target.create_target_machine(name, features, 3, places, "jitdefault", jit=True)


def object_file(text: str) -> bytes:
    machine, module = _machine(), llvm.parse_assembly(text)
    module.triple, module.data_layout = machine.triple, str(machine.target_data)
    module.verify()
    tuning = llvm.create_pipeline_tuning_options(speed_level=3)
    # Vector loops are still interleaved. Unrolling the others doubles the code and gains nothing.
    tuning.loop_unrolling, tuning.loop_interleaving = False, True
    tuning.loop_vectorization, tuning.slp_vectorization = True, False
    passes = llvm.create_pass_builder(machine, tuning)
    passes.getModulePassManager().run(module, passes)
    return bytes(machine.emit_object(module))


@cache
def _engine() -> Any:
    return llvm.create_mcjit_compiler(llvm.parse_assembly(""), _machine())


def loaded(code: bytes, name: str, function: Callable[..., Any]) -> Callable[..., Any]:
    """The function ``name`` of an object file, under the name of the Python ``function``."""
    engine = _engine()
    engine.add_object_file(llvm.ObjectFileRef.from_data(code))
    engine.finalize_object()
    address, module = engine.get_function_address(name), sys.modules[__name__]
    made: Callable[..., Any] = _dynfunc.make_function(
        module, function.__name__, "", address, _dynfunc.Environment({}), (engine, code)
    )
    return made
