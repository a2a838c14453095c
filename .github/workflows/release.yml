# Builds and tests the wheels of each platform. A tag such as v0.2.0 also makes a release of them.
name: Release

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

jobs:
  wheels:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-24.04, ubuntu-24.04-arm, windows-2025, macos-15]
    runs-on: ${{ matrix.os }}
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: "3.13"
      - run: python -m pip install "cibuildwheel>=4.4,<5"
      - run: python -m cibuildwheel --output-dir dist
      - uses: actions/upload-artifact@v4
        with:
          name: wheels-${{ matrix.os }}
          path: dist/*.whl

  sources:
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v5
      - name: The tag is the version
        if: github.ref_type == 'tag'
        run: grep --fixed-strings --line-regexp "version = \"${GITHUB_REF_NAME#v}\"" pyproject.toml
      - run: pipx run build --sdist
      - name: The sources of the bundled FFTW, which the GPL requires beside the wheels
        working-directory: dist
        run: |
          curl --fail --location --remote-name-all https://www.fftw.org/fftw-3.3.5.tar.gz
          docker run --rm --volume "$PWD:/dist" --workdir /dist almalinux:8 sh -c \
            "dnf install --assumeyes dnf-plugins-core && dnf download --source fftw-3.3.5-11.el8"
      - uses: actions/upload-artifact@v4
        with:
          name: sources
          path: dist/*

  release:
    if: github.ref_type == 'tag'
    needs: [wheels, sources]
    runs-on: ubuntu-24.04
    permissions:
      contents: write
    steps:
      - uses: actions/checkout@v5
      - uses: actions/download-artifact@v5
        with:
          path: dist
          merge-multiple: true
      - run: |
          awk '/^## /{version++} version == 1' CHANGELOG.md >notes.md
          gh release create "$GITHUB_REF_NAME" dist/* --notes-file notes.md
        env:
          GH_TOKEN: ${{ github.token }}
