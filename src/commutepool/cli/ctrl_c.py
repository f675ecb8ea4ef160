"""What Ctrl-C does to the command."""

import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager


@contextmanager
def quiet_ctrl_c() -> Iterator[None]:
    """Ctrl-C ends the block with a KeyboardInterrupt, even if an import turns it into another error."""
    pressed, usual_hook = threading.Event(), sys.unraisablehook

    def interrupt() -> None:
        pressed.set()
        raise KeyboardInterrupt

    def on_unraisable(lost: "sys.UnraisableHookArgs") -> None:
        if lost.exc_type is KeyboardInterrupt:  # It fell into a finalizer, where Python only prints it.
            threading.Timer(0.01, signal.raise_signal, (signal.SIGINT,)).start()
        else:
            usual_hook(lost)

    sys.unraisablehook = on_unraisable
    try:
        with _handled(interrupt):
            yield
    except Exception:
        if pressed.is_set():
            raise KeyboardInterrupt from None
        raise
    finally:
        sys.unraisablehook = usual_hook


@contextmanager
def finishing(note: Callable[[str], None]) -> Iterator[threading.Event]:
    """The first Ctrl-C only sets the event. A second one interrupts as usual."""
    pressed = threading.Event()

    def hold() -> None:
        if pressed.is_set():
            raise KeyboardInterrupt
        pressed.set()
        # A handler may have cut into a write to the same stream, so another thread speaks.
        threading.Thread(target=note, args=("Finishing first. Press Ctrl-C again to give up.",)).start()

    with _handled(hold):
        yield pressed


@contextmanager
def _handled(handler: Callable[[], None]) -> Iterator[None]:
    usual = signal.getsignal(signal.SIGINT)
    if not callable(usual) or threading.current_thread() is not threading.main_thread():
        yield
        return
    signal.signal(signal.SIGINT, lambda *_: handler())
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, usual)
