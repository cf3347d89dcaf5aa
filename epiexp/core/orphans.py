"""End a worker process once the process that started it is gone."""

import os
import threading
import time


def end_with_parent(parent_pid: int) -> None:
    """Have this process exit when its parent has ended. A parent that is killed cannot end its workers itself."""
    import psutil

    def is_alive() -> bool:
        try:
            return bool(psutil.Process(parent_pid).status() != psutil.STATUS_ZOMBIE)
        except psutil.NoSuchProcess:
            return False

    def watch() -> None:
        while is_alive():
            time.sleep(0.5)
        os._exit(1)

    threading.Thread(target=watch, name="parent", daemon=True).start()
