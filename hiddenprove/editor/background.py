"""A prover process, as the server sees it."""

from __future__ import annotations

import asyncio
from collections.abc import Callable
from contextlib import suppress

from hiddenprove.batch.codec import dump, load
from hiddenprove.batch.processes import ENDED, Child

from .messages import CANCEL, Gravity, Remark, Reply, Request

_MODULE = f"{__package__}.prover"
_PATIENCE_SECONDS = 2


class Background:
    """Starts when it is first asked, and again after it has died or would not stop."""

    def __init__(self) -> None:
        self._child: Child | None = None
        self._lines: asyncio.Queue[bytes] = asyncio.Queue()
        self._turn = asyncio.Lock()

    async def ask(self, request: Request, hear: Callable[[Reply], None]) -> None:
        """To cancel the task that waits here cancels the work."""
        async with self._turn:
            child = self._child or self._start()
            child.write(dump(request))
            try:
                await self._listen(child, hear)
            except BaseException:
                await self._interrupt(child)
                raise

    def stop(self) -> None:
        if self._child:
            self._child.stop()
        self._child = None

    def _start(self) -> Child:
        loop, lines = asyncio.get_running_loop(), asyncio.Queue[bytes]()

        def hear(line: bytes) -> None:
            with suppress(RuntimeError):  # the server has ended
                loop.call_soon_threadsafe(lines.put_nowait, line)

        self._child, self._lines = Child(_MODULE, hear), lines
        return self._child

    async def _listen(self, child: Child, hear: Callable[[Reply], None]) -> None:
        while (line := await self._lines.get()) != ENDED:
            hear(reply := load(Reply, line))
            if reply.last:
                return
        death = Remark(Gravity.ERROR, child.cause_of_death())
        self.stop()
        hear(Reply((death,), last=True))

    async def _interrupt(self, child: Child) -> None:
        child.write(CANCEL)
        try:
            await asyncio.wait_for(self._listen(child, lambda _: None), _PATIENCE_SECONDS)
        except (TimeoutError, asyncio.CancelledError):
            self.stop()
