import asyncio
from concurrent.futures import ThreadPoolExecutor


def run_to_end(coroutine):
    """`asyncio.run` in another thread, because after a browser test Playwright's loop occupies this one."""
    with ThreadPoolExecutor(1) as thread:
        return thread.submit(asyncio.run, coroutine).result()
