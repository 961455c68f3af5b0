"""A fresh kernel in a scratch folder, which runs one piece of code at a time under limits."""

import asyncio
import json
import logging
import math
import os
import shutil
import subprocess
import time
import uuid
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from tempfile import mkdtemp
from typing import Any

import psutil
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError, DeadKernelError
from nbformat.v4 import new_code_cell, new_notebook

TICK = 0.1  # seconds between two looks at a kernel
GRACE = 2.0  # seconds in which an interrupted cell must stop
PATIENCE = 600  # seconds for what is not the student's: starting, importing and compiling
_INSIDE = "__import__('scc_kit.course.marking.notebooks.inside', fromlist=['judge'])"
_ONE_THREAD = dict.fromkeys(["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "LOKY_MAX_CPU_COUNT"], "1")
_SILENT = logging.Logger("kernel", logging.CRITICAL + 1)


@dataclass(frozen=True)
class Limits:
    """`seconds` is for one cell or one check, and `megabytes` for a kernel and all that it starts."""

    seconds: float = 60
    megabytes: float = 2000

    def __post_init__(self) -> None:
        for option, value in ("--time-limit", self.seconds), ("--memory", self.megabytes):
            if not 0 < value < math.inf:
                raise ValueError(f"{option} must be a positive number, not {value:g}.")


class NoKernel(ValueError):
    """The marker's own set-up failed, which must not become a student's zero."""


class Failure(Exception):
    """The code did not finish. The message completes a sentence such as "Cell 3 ..."."""


class Stopped(Failure):
    """It passed a limit, or ended the kernel."""


class _Client(NotebookClient):
    def process_message(self, msg: dict[str, Any], cell: Any, cell_index: int) -> Any:
        """Keeps no output, so that a flood of it cannot fill the marker's memory."""
        return super().process_message(msg, cell, cell_index) if msg["msg_type"] == "status" else None


class Kernel:
    """Always this Python, whatever kernel a notebook asks for."""

    def __init__(self, limits: Limits) -> None:
        self.limits = limits
        self.is_alive = False
        self.seconds = 0.0  # that the student's code has taken
        self._root = Path(mkdtemp(prefix="scc-"))
        self._compiling = self._root / "compiling"
        self._family: set[psutil.Process] = set()
        self._counted = 0.0
        self.folder = self._root / "course" / "notebooks"
        self.folder.mkdir(parents=True)
        # Unlike a port, a socket's file cannot be taken by the kernel that starts beside it.
        sockets = self._root / "k"
        by_file = os.name == "posix" and len(str(sockets)) < 90
        self._manager = AsyncKernelManager(
            kernel_spec_manager=KernelSpecManager(kernel_dirs=[]),
            kernel_name="python3",
            connection_file=str(self._root / "kernel.json"),
            log=_SILENT,
            **({"transport": "ipc", "ip": str(sockets)} if by_file else {}),
        )
        self._client = _Client(
            new_notebook(cells=[new_code_cell()]),
            km=self._manager,
            startup_timeout=PATIENCE,
            extra_arguments=["--IPKernelApp.capture_fd_output=False", "--InteractiveShell.xmode=Minimal"],
            log=_SILENT,
        )

    async def start(self, numbers: Sequence[str], cases: str, imports: str) -> None:
        begin = f"{_INSIDE}.begin({list(numbers)!r}, {cases!r}, {str(self._compiling)!r})"
        try:
            await self._launch()
            await self._watched(f"exec({imports!r}, {{}})\n{begin}", PATIENCE)
        except (Failure, RuntimeError, OSError, psutil.Error) as error:
            raise NoKernel(f"Nothing was marked, because the marker's own kernel failed: {error}") from None
        self.seconds = 0.0

    async def _launch(self) -> None:
        environment = os.environ | _ONE_THREAD | {"IPYTHONDIR": str(self._root / "ipython")}
        await self._client.async_start_new_kernel(
            cwd=str(self.folder), env=environment, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
        )
        self._process = psutil.Process(self._manager.provisioner.pid)  # type: ignore[union-attr]
        self._family.add(self._process)
        await self._client.async_start_new_kernel_client()
        self.is_alive = True

    async def run(self, source: str) -> None:
        await self._watched(source, self.limits.seconds)

    async def ask(self, method: str, *arguments: object) -> dict[str, Any]:
        """Calls a method of the judge inside."""
        out = self._root / uuid.uuid4().hex
        await self.run(f"{_INSIDE}.judge.{method}(*{(*arguments, str(out))!r})")
        try:
            return dict(json.loads(out.read_bytes()))
        except (OSError, ValueError, TypeError):
            raise Failure("gave no verdict.") from None

    async def _watched(self, source: str, seconds: float) -> None:
        task = asyncio.ensure_future(self._client.async_execute_cell(new_code_cell(source), 0))
        try:
            if reason := await self._passed_limit(task, seconds):
                if self.is_alive:
                    await self._manager.interrupt_kernel()
                    self.is_alive = not await self._passed_limit(task, GRACE)
                raise Stopped(reason)
            await task
        except DeadKernelError:
            self.is_alive = False
            raise Stopped("ended the kernel.") from None
        except CellExecutionError as error:
            raise Failure(f"raised {error.ename}: {error.evalue[:300]}".rstrip(":. ") + ".") from None
        finally:
            task.cancel()
            await asyncio.gather(task, return_exceptions=True)

    async def _passed_limit(self, task: asyncio.Future[Any], seconds: float) -> str:
        """Waits for the task. Time spent queueing for a core is free, so a busy machine costs no marks."""
        started = before = time.monotonic()
        until, cpu_before = self.seconds + seconds, self._usage()[0]
        while not (await asyncio.wait([task], timeout=TICK))[0]:
            now, (cpu, megabytes, is_busy) = time.monotonic(), self._usage()
            if not self._compiling.exists() or now - started > PATIENCE:
                self.seconds += min(now - before, cpu - cpu_before) if is_busy else now - before
            before, cpu_before = now, cpu
            if megabytes > self.limits.megabytes:
                self.is_alive = False
                return f"took more than {self.limits.megabytes:g} MB of memory."
            if self.seconds > until:
                return f"passed the time limit of {seconds:g} s."
        return ""

    def _usage(self) -> tuple[float, float, bool]:
        """The kernel's CPU seconds, its family's megabytes, and whether it wants a core."""
        cpu, size, is_busy = 0.0, 0, False
        with suppress(psutil.Error):
            cpu = sum(self._process.cpu_times()[:2])
            # Only Linux tells a process that waits for a core from one that sleeps.
            is_busy = psutil.LINUX and self._process.status() == psutil.STATUS_RUNNING
        if time.monotonic() > self._counted + 1:  # it means reading every process of the machine
            self._count_family()
        for process in list(self._family):
            try:
                size += process.memory_info().rss
            except psutil.Error:
                self._family.discard(process)
        return cpu, size / 1e6, is_busy

    def _count_family(self) -> None:
        self._counted = time.monotonic()
        with suppress(psutil.Error):
            self._family.update(self._process.children(recursive=True))

    async def close(self) -> None:
        self.is_alive = False
        if self._family:
            self._count_family()
        for process in self._family:
            with suppress(psutil.Error):
                process.kill()
        if self._client.kc is not None:
            self._client.kc.stop_channels()
        if self._manager.has_kernel:
            await self._manager.shutdown_kernel(now=True)
        shutil.rmtree(self._root, ignore_errors=True)
