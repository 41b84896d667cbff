name: Release
on:
  push:
    tags: ["v*"]
  workflow_dispatch:

defaults:
  run:
    shell: bash

jobs:
  build:
    strategy:
      fail-fast: false
      matrix:
        include:
          # An older Ubuntu, so that the program runs on older C libraries too.
          - { os: ubuntu-22.04, name: linux-x86_64 }
          - { os: macos-latest, name: macos-arm64 }
          - { os: windows-latest, name: windows-x86_64 }
    runs-on: ${{ matrix.os }}
    steps:
      - uses: actions/checkout@v4
      - run: rustup update stable
      - run: cargo build --release --locked
      - name: Check the program, and gather its files
        run: |
          target/release/indexlab run fm100 --out weights.csv
          mkdir -p indexlab/completions
          cp -r README.md LICENSE docs sample_data indexlab/
          cp assets/fonts/LICENSE.txt indexlab/LICENSE-Inter.txt
          for shell in bash zsh fish powershell; do
            target/release/indexlab completions "$shell" > "indexlab/completions/indexlab.$shell"
          done
      - name: Pack for Linux or macOS
        if: runner.os != 'Windows'
        run: |
          cp target/release/indexlab indexlab/
          if [ "$RUNNER_OS" = Linux ]; then cp assets/indexlab.desktop assets/icon.svg indexlab/; fi
          tar czf "indexlab-${{ matrix.name }}.tar.gz" indexlab
      # A terminal finds indexlab.com first, which prints. A double click on indexlab.exe opens no console.
      - name: Pack for Windows
        if: runner.os == 'Windows'
        run: |
          cp target/release/indexlab.exe indexlab/indexlab.com
          cargo build --release --locked --features no-console
          cp target/release/indexlab.exe indexlab/
          7z a "indexlab-${{ matrix.name }}.zip" indexlab
      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.name }}
          path: indexlab-${{ matrix.name }}.*

  publish:
    if: startsWith(github.ref, 'refs/tags/')
    needs: build
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v4
        with:
          merge-multiple: true
      - run: gh release create "$GITHUB_REF_NAME" --repo "$GITHUB_REPOSITORY" --draft --generate-notes indexlab-*
        env:
          GH_TOKEN: ${{ github.token }}
