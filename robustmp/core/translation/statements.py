"""The statements of a kernel, translated in one pass into static single assignments.

A variable has the kind of its latest value. Where paths meet it takes their common kind, so that
``total = 0`` before a loop that adds floats makes a float. That shows only at the end of the loop,
and then the function is translated again with what was learnt.
"""

import ast
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from llvmlite import ir
from numba import types

from robustmp.core.translation import arrays, operators, records
from robustmp.core.translation.expressions import Expressions, Unset
from robustmp.core.translation.merging import (
    arriving,
    kind_of_all,
    meet,
    merged,
    picked,
)
from robustmp.core.translation.values import (
    NONE,
    WORD,
    Unsupported,
    Value,
    as_number,
    common_kind,
    integer,
    is_natural,
    natural,
    part_types,
)


class Widened(Exception):
    """A variable needs a wider kind at the head of a loop than it was given."""


class Path(NamedTuple):
    """An unfinished block, with the variables as they are at its end."""

    block: Any
    names: dict[str, Value | Unset]


@dataclass
class _Exits:
    breaks: list[Path] = field(default_factory=list)
    continues: list[Path] = field(default_factory=list)


class Statements(Expressions):
    """``widened`` has the kinds learnt so far, by loop and variable. None means no common kind."""

    def __init__(
        self, function: Any, builder: Any, link: Callable[..., Value], widened: dict[Any, Any]
    ) -> None:
        super().__init__(function, builder, link)
        self._widened, self._reachable = widened, True
        self._loops: list[_Exits] = []
        self._returns: list[tuple[Any, Value]] = []

    def result(self, body: Sequence[ast.stmt]) -> Value:
        """Translate a function's body, and end in a block where its result is at hand."""
        self._run([*body, ast.Return(None)])
        if not self._returns:
            raise Unsupported("a function that never returns")
        blocks, values = zip(*self._returns, strict=True)
        meet(self.builder, blocks)
        return merged(self.builder, blocks, values)

    def _run(self, body: Sequence[ast.stmt]) -> None:
        for node in body:
            if self._reachable:
                self.translate(node)

    def _leave(self) -> list[Path]:
        """The current path, if there is one. It is no longer current."""
        paths = [Path(self.builder.block, self.names)] if self._reachable else []
        self._reachable = False
        return paths

    def _enter(self, block: Any, names: dict[str, Value | Unset]) -> None:
        self.builder.position_at_end(block)
        self.names, self._reachable = dict(names), True

    def _join(self, paths: Sequence[Path]) -> None:
        if len(paths) < 2:
            for path in paths:
                self._enter(*path)
            return
        blocks = [path.block for path in paths]
        meet(self.builder, blocks)
        self._enter(self.builder.block, {})
        for name in dict.fromkeys(name for path in paths for name in path.names):
            found = [path.names[name] for path in paths if name in path.names]
            values = [each for each in found if isinstance(each, Value)]
            if len(found) == len(paths) and all(each is found[0] for each in found):
                self.names[name] = found[0]
            elif len(values) == len(paths) and kind_of_all(values) is not None:
                self.names[name] = merged(self.builder, blocks, values)
            else:
                self.names[name] = Unset(kind_of_all(found))

    def _assign(self, target: ast.expr, value: Value) -> None:
        if isinstance(target, ast.Name):
            self.names[target.id] = value
        elif isinstance(target, ast.Subscript):
            arrays.write(self.builder, self.place(target), value)
        elif isinstance(target, ast.Tuple):
            items = records.items(self.builder, value)
            if len(items) != len(target.elts):
                raise Unsupported(f"{len(items)} values for `{ast.unparse(target)}`")
            for each, item in zip(target.elts, items, strict=True):
                self._assign(each, item)
        else:
            raise Unsupported(f"an assignment to `{ast.unparse(target)}`")

    def _Pass(self, node: ast.Pass) -> None:
        pass

    def _Expr(self, node: ast.Expr) -> None:
        if not isinstance(node.value, ast.Constant):
            self.translate(node.value)

    def _Assign(self, node: ast.Assign) -> None:
        value = self.translate(node.value)
        for target in node.targets:
            self._assign(target, value)

    def _AnnAssign(self, node: ast.AnnAssign) -> None:
        if node.value is not None:
            self._assign(node.target, self.translate(node.value))

    def _AugAssign(self, node: ast.AugAssign) -> None:
        builder, target = self.builder, node.target
        place = self.place(target) if isinstance(target, ast.Subscript) else None
        old = self.translate(target) if place is None else arrays.read(builder, place)
        new = operators.binary(builder, type(node.op), old, self.translate(node.value))
        if place is None:
            self._assign(target, new)
        else:
            arrays.write(builder, place, new)

    def _Return(self, node: ast.Return) -> None:
        value = NONE if node.value is None else self.translate(node.value)
        self._returns.append((self._leave()[0].block, value))

    def _Break(self, node: ast.Break) -> None:
        self._loops[-1].breaks += self._leave()

    def _Continue(self, node: ast.Continue) -> None:
        self._loops[-1].continues += self._leave()

    def _If(self, node: ast.If) -> None:
        condition = self.condition(node.test)
        if isinstance(condition, ir.Constant):
            self._run(node.body if condition.constant else node.orelse)
            return
        names, paths = self.names, []
        for block, body in zip(self.fork(condition), (node.body, node.orelse), strict=True):
            self._enter(block, names)
            self._run(body)
            paths += self._leave()
        self._join(paths)

    def _While(self, node: ast.While) -> None:
        self._loop(node, lambda: self.condition(node.test), lambda: None, lambda: None)

    def _For(self, node: ast.For) -> None:
        builder = self.builder
        start, stop, step, item = self._sequence(node.iter)
        before = builder.block
        counter = ir.PhiInstr(before, WORD, "")
        counter.add_incoming(start, before)
        if is_natural(start) and is_natural(step):
            natural(counter)

        def goes_on() -> Any:
            counter.parent = builder.block
            builder._insert(counter)
            if isinstance(step, ir.Constant):
                return builder.icmp_signed("<" if step.constant > 0 else ">", counter, stop)
            up, down = (
                builder.and_(*(builder.icmp_signed(order, *pair) for pair in pairs))
                for order in "<>"
                for pairs in [((WORD(0), step), (counter, stop))]
            )
            return builder.or_(up, down)

        def advance() -> None:
            counter.add_incoming(builder.add(counter, step, flags=["nsw"]), builder.block)

        self._loop(node, goes_on, lambda: self._assign(node.target, item(counter)), advance)

    def _sequence(self, node: ast.expr) -> tuple[Any, Any, Any, Callable[[Any], Value]]:
        """The start, stop and step of a loop's counter, and the item that belongs to a count."""
        builder = self.builder
        if isinstance(node, ast.Call) and self.outer(node.func) is range:
            ends = self._several(node.args)
            fit = all(isinstance(e.kind, types.Integer) and e.kind != types.uint64 for e in ends)
            if not (fit and 1 <= len(ends) <= 3):
                raise Unsupported(f"`{ast.unparse(node)}`")
            parts = [as_number(builder, end, types.int64) for end in ends]
            start, stop, step = ([WORD(0)] * (len(parts) == 1) + [*parts, WORD(1)])[:3]
            if isinstance(step, ir.Constant) and not step.constant:
                raise Unsupported("a step of 0")
            return start, stop, step, integer
        whole = self.translate(node)
        if isinstance(whole.kind, types.Array):

            def entry(count: Any) -> Value:
                return arrays.read(builder, arrays.locate(builder, whole, [integer(count)]))

            return WORD(0), arrays.shape(whole)[0], WORD(1), entry
        items = records.items(builder, whole)
        return WORD(0), WORD(len(items)), WORD(1), lambda count: picked(builder, items, count)

    def _loop(
        self,
        node: ast.For | ast.While,
        goes_on: Callable[[], Any],
        begin: Callable[[], None],
        advance: Callable[[], None],
    ) -> None:
        builder, exits = self.builder, _Exits()
        carried = self._open_loop(node)
        head, condition, at_head = builder.block, goes_on(), self.names
        if isinstance(condition, ir.Constant) and condition.constant:
            inside, after = builder.block, None
        else:
            inside, after = self.fork(condition)
        self._enter(inside, at_head)
        self._loops.append(exits)
        begin()
        self._run(node.body)
        self._loops.pop()
        self._join(self._leave() + exits.continues)
        at_end = {name: Unset(value.kind) for name, value in self.names.items()}
        if self._reachable:
            self._close_loop(node, carried)
            advance()
            builder.branch(head)
            self._leave()
        if after is not None:
            self._enter(after, at_end | {k: v for k, v in at_head.items() if isinstance(v, Value)})
            self._run(node.orelse)
        self._join(self._leave() + exits.breaks)

    def _open_loop(self, node: ast.stmt) -> dict[str, Value]:
        """Begin the head of a loop. Gives the values there of the variables that the loop sets."""
        builder, before, carried = self.builder, self.builder.block, {}
        meet(builder, [before])
        for name in _assigned(node):
            if isinstance(value := self.names.get(name), Value):
                kind = common_kind(value.kind, self._widened.get((node, name), value.kind))
                if kind is None:
                    self.names[name] = Unset(None)
                    continue
                parts = tuple(builder.phi(each) for each in part_types(kind))
                for phi, part in zip(parts, arriving(builder, before, value, kind), strict=True):
                    phi.add_incoming(part, before)
                self.names[name] = carried[name] = Value(kind, parts)
        return carried

    def _close_loop(self, node: ast.stmt, carried: dict[str, Value]) -> None:
        block, wider = self.builder.block, {}
        for name, (kind, phis) in carried.items():
            value = self.names[name]
            needed = common_kind(kind, value.kind) if isinstance(value, Value) else None
            if isinstance(value, Value) and needed == kind:
                for phi, part in zip(phis, arriving(self.builder, block, value, kind), strict=True):
                    phi.add_incoming(part, block)
            else:
                wider[node, name] = needed
        if wider:
            self._widened |= wider
            raise Widened


def _assigned(node: ast.stmt) -> list[str]:
    names = (each for each in ast.walk(node) if isinstance(each, ast.Name))
    return sorted({each.id for each in names if isinstance(each.ctx, ast.Store)})
