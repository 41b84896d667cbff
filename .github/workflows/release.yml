name: Release
on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

defaults:
  run:
    shell: bash

env:
  # Builds the C runtime into the Windows program, so that nobody has to install it.
  CARGO_TARGET_X86_64_PC_WINDOWS_MSVC_RUSTFLAGS: -C target-feature=+crt-static

jobs:
  build:
    strategy:
      fail-fast: false
      matrix:
        include:
          # In Debian 12, so that the program runs on C libraries older than the runner's.
          - { os: ubuntu-latest, name: linux-x86_64, container: "rust:1-bookworm" }
          - { os: macos-latest, name: macos-arm64, container: "" }
          - { os: windows-latest, name: windows-x86_64, container: "" }
    runs-on: ${{ matrix.os }}
    container: ${{ matrix.container }}
    env:
      ARCHIVE: indexlab-${{ matrix.name }}
    steps:
      - uses: actions/checkout@v7
      - run: rustup update stable
        if: matrix.container == ''
      - run: cargo build --release --locked
      - name: Check the program, and gather its files
        run: |
          target/release/indexlab run fm100 --out weights.csv
          mkdir -p indexlab/completions
          cp -r README.md LICENSE docs sample_data indexlab/
          python3 packaging/licences > indexlab/THIRD-PARTY-LICENSES.txt
          for shell in bash zsh fish powershell; do
            target/release/indexlab completions "$shell" > "indexlab/completions/indexlab.$shell"
          done
      - name: Pack for Linux or macOS
        if: runner.os != 'Windows'
        run: |
          cp target/release/indexlab indexlab/
          if [ "$RUNNER_OS" = Linux ]; then cp assets/indexlab.desktop assets/icon.svg indexlab/; fi
          tar czf "$ARCHIVE.tar.gz" indexlab
      # A terminal finds indexlab.com first, which prints. A double click on indexlab.exe opens no console.
      - name: Pack for Windows
        if: runner.os == 'Windows'
        run: |
          cp target/release/indexlab.exe indexlab/indexlab.com
          cargo build --release --locked --features no-console
          cp target/release/indexlab.exe indexlab/
          7z a "$ARCHIVE.zip" indexlab
      - name: Check that the Windows program has its resources and needs no runtime
        if: runner.os == 'Windows'
        run: |
          grep -qa asInvoker indexlab/indexlab.exe
          if grep -qai 'vcruntime[0-9_]*\.dll' indexlab/indexlab.exe; then exit 1; fi
      - uses: actions/upload-artifact@v7
        with:
          name: ${{ matrix.name }}
          path: ${{ env.ARCHIVE }}.*
          if-no-files-found: error

  publish:
    if: startsWith(github.ref, 'refs/tags/')
    needs: build
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v8
        with:
          merge-multiple: true
      - run: sha256sum indexlab-* > SHA256SUMS
      - run: gh release create "$GITHUB_REF_NAME" --repo "$GITHUB_REPOSITORY" --draft --generate-notes indexlab-* SHA256SUMS
        env:
          GH_TOKEN: ${{ github.token }}
