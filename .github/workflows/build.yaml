name: build

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

concurrency:
  group: ${{ github.workflow }}-${{ github.ref }}
  cancel-in-progress: ${{ github.event_name == 'pull_request' }}

jobs:
  jvm:
    runs-on: ubuntu-24.04
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - uses: actions/setup-java@v5
        with:
          distribution: temurin
          java-version: 17
          cache: maven
      - uses: mamba-org/setup-micromamba@v2
        with:
          init-shell: none
      - name: Check and test
        run: .ci/run
      - name: Build the images and try them
        run: .ci/images jvm
      - if: failure()
        uses: actions/upload-artifact@v4
        with:
          name: jvm-logs
          path: |
            gateway/target/stacks
            tests/system/target/stacks

  native:
    runs-on: ubuntu-24.04
    timeout-minutes: 90
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - uses: actions/setup-java@v5
        with:
          distribution: temurin
          java-version: 17
          cache: maven
      - uses: mamba-org/setup-micromamba@v2
        with:
          init-shell: none
      # In Mandrel's container, so that the executables need no newer glibc than their images have.
      - name: Build with Mandrel and test the executables
        run: >-
          .ci/run -Pnative
          -Dquarkus.native.container-build=true
          -Dquarkus.native.builder-image=mandrel
      - name: Build the images and try them
        run: .ci/images native
        env:
          KINDRED_MEMORY: 256m
      - if: failure()
        uses: actions/upload-artifact@v4
        with:
          name: native-logs
          path: tests/system/target/stacks
