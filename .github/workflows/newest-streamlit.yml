# The stage uses private parts of Streamlit, so pyproject.toml bounds its version. When this passes on a release
# beyond that bound, the bound can be raised.
name: Newest Streamlit

on:
  schedule:
    - cron: "17 5 * * 1"
  workflow_dispatch:

permissions:
  contents: read

jobs:
  browsers:
    runs-on: ubuntu-latest
    timeout-minutes: 30
    # Ubuntu has no firefox-esr, and its Chromium is a snap.
    container:
      image: python:3.11-bookworm
      options: --init --shm-size=2g
    env:
      CI: true # a missing browser fails its tests, and does not skip them
    steps:
      - uses: actions/checkout@v5
      - run: .ci/install-browsers
      - run: pip install -r requirements.txt -e ".[test]"
      - name: Install the newest Streamlit, whatever the bound
        run: pip install --upgrade streamlit && streamlit version
      - run: pytest -n auto tests/browser tests/ui/hosting/test_server.py
