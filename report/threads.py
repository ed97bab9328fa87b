"""Layers, layouts and the project belong to the main thread, so workers send such work there."""

from __future__ import annotations

from collections.abc import Callable
from concurrent.futures import Future, wait
from typing import TypeVar

from qgis.PyQt.QtCore import QCoreApplication, QObject, Qt, QThread, pyqtSignal, pyqtSlot

from ..core.errors import GasLossError
from ..core.messages import msg

T = TypeVar("T")

PATIENCE_S = 120.0


class _Errand(QObject):
    sent = pyqtSignal()

    def __init__(self, work: Callable[[], object]) -> None:
        super().__init__()
        self.work = work
        self.outcome: Future = Future()
        self.moveToThread(QCoreApplication.instance().thread())
        self.sent.connect(self.run, Qt.ConnectionType.QueuedConnection)

    @pyqtSlot()
    def run(self) -> None:
        if self.outcome.set_running_or_notify_cancel():
            try:
                self.outcome.set_result(self.work())
            except Exception as error:
                self.outcome.set_exception(error)


def on_main_thread(work: Callable[[], T]) -> T:
    """Do the work there and wait for it. From a worker, this needs the event loop to be running."""
    if QThread.currentThread() == QCoreApplication.instance().thread():
        return work()
    errand = _Errand(work)
    errand.sent.emit()
    # A main thread that is itself waiting for this worker would never take the errand.
    if not wait([errand.outcome], PATIENCE_S).done and errand.outcome.cancel():
        raise GasLossError(msg("QGIS is too busy to print the report. Try again when it is idle."))
    return errand.outcome.result()
