# A GitHub Actions workflow for the repository of your solver: copy it to .github/workflows/.
# It expects a copy of cactus-median in the folder of that name, for instance as a submodule.
name: median solver
on: [push, pull_request]

permissions:
  contents: read

jobs:
  campaigns:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v7
        with:
          submodules: true
      - uses: actions/setup-python@v7
        with:
          python-version: "3.11"
      - run: pip install ./cactus-median
      - name: Replay the failures found so far
        if: hashFiles('regressions/*.json') != ''
        run: cactus-median replay regressions --solver solver.py:medians
      - name: Run the campaigns
        # Add the flags that `check` prints after "Read as:", so that no edit can change what is tested.
        run: cactus-median run --solver solver.py:medians --seed "$GITHUB_RUN_NUMBER" --out results/new

      # The base is timed on the same runner, so that seconds can be compared.
      - uses: actions/checkout@v7
        if: github.event_name == 'pull_request'
        with:
          ref: ${{ github.event.pull_request.base.sha }}
          path: base
      - name: Time the base of the pull request
        if: hashFiles('base/solver.py') != ''
        working-directory: base
        # Status 1 means that the base fails a check, which must not block the change that fixes it.
        run: >
          cactus-median run scaling --solver solver.py:medians --seed "$GITHUB_RUN_NUMBER"
          --out ../results/old || test $? -eq 1
      - name: Fail if the solver has become slower
        if: hashFiles('base/solver.py') != ''
        run: cactus-median compare results/old results/new --fail-on-missing --junit results/gate.xml --plot results/compare.svg

      - uses: actions/upload-artifact@v7
        if: always()
        with:
          name: median-report
          path: results
