name: Release

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

jobs:
  build:
    strategy:
      fail-fast: false
      matrix:
        include:
          - {
              platform: linux-x64-gnu,
              target: x86_64-unknown-linux-gnu,
              runner: ubuntu-24.04,
              image: "node:20-buster-slim",
            }
          - {
              platform: linux-arm64-gnu,
              target: aarch64-unknown-linux-gnu,
              runner: ubuntu-24.04-arm,
              image: "node:20-buster-slim",
            }
          - {
              platform: linux-x64-musl,
              target: x86_64-unknown-linux-musl,
              runner: ubuntu-24.04,
              image: "node:20-alpine",
            }
          - {
              platform: linux-arm64-musl,
              target: aarch64-unknown-linux-musl,
              runner: ubuntu-24.04-arm,
              image: "node:20-alpine",
            }
          - { platform: darwin-x64, target: x86_64-apple-darwin, runner: macos-15-intel }
          - { platform: darwin-arm64, target: aarch64-apple-darwin, runner: macos-15 }
          - { platform: win32-x64-msvc, target: x86_64-pc-windows-msvc, runner: windows-2025 }
    name: ${{ matrix.platform }}
    runs-on: ${{ matrix.runner }}
    timeout-minutes: 90
    defaults:
      run:
        shell: bash
    env:
      PLATFORM: ${{ matrix.platform }}
      TARGET: ${{ matrix.target }}
      IMAGE: ${{ matrix.image }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 20
      - name: Install Rust
        run: |
          version=$(sed -n 's/^rust-version = "\(.*\)"/\1/p' Cargo.toml)
          rustup toolchain install "$version" --profile minimal --target "$TARGET"
          rustup default "$version"
      - run: npm ci --ignore-scripts --no-audit --no-fund
      - run: node scripts/release.mjs build "$TARGET"
      # Debian buster has glibc 2.28, the oldest that the binaries are for.
      - name: Smoke test
        run: |
          mkdir native
          cp "npm/$PLATFORM/flintframe.$PLATFORM.node" native/
          node scripts/build-ts.mjs
          if [ -n "$IMAGE" ]; then
            docker run --rm --volume "$PWD:/package" --workdir /package "$IMAGE" node scripts/smoke.mjs
          else
            node scripts/smoke.mjs
          fi
      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.platform }}
          path: npm/${{ matrix.platform }}/*.node
          if-no-files-found: error

  publish:
    if: github.ref_type == 'tag'
    needs: build
    runs-on: ubuntu-24.04
    permissions:
      contents: read
      id-token: write
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 24
      - name: Check that the tag is the version
        run: test "$GITHUB_REF_NAME" = "v$(node -p 'require("./package.json").version')"
      - uses: actions/download-artifact@v4
        with:
          path: npm
      # By trusted publishing, so no token is stored. The main package comes last, when all that it needs is there.
      - name: Publish
        run: |
          node scripts/release.mjs pack > tarballs.txt
          while read -r tarball; do npm publish "$tarball" --provenance --access public; done < tarballs.txt
