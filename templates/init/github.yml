# Checks and builds the reliability growth plans, and reports what each pull request does to them.
# Comments, summaries and artifacts carry the plans' content: keep marked plans on a host that is approved for them.
name: Reliability growth plans

on:
  pull_request:
  push:
    branches: [main, master]

permissions:
  contents: read
  pull-requests: write

env:
  # What pip installs: a git URL such as git+https://HOST/relgrowth-compile.git@TAG, or the path of a wheel.
  # A repository variable named RELGROWTH_SOURCE takes its place.
  DEFAULT_SOURCE: ""
  RELGROWTH_SOURCE: ${{ vars.RELGROWTH_SOURCE }}
  # The folder of plans.
  PLANS: .

jobs:
  plans:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
        with:
          fetch-depth: 0
          persist-credentials: false
      - uses: actions/setup-python@v5
        with:
          python-version: "3.13"

      - name: Install
        id: install
        run: |
          source="${RELGROWTH_SOURCE:-$DEFAULT_SOURCE}"
          : "${source:?set DEFAULT_SOURCE in this workflow to where pip finds relgrowth-compile}"
          sudo apt-get update -q
          sudo apt-get install -y -q libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0
          pip install "$source"

      # Add --fail-on high to stop a plan with a high risk.
      - name: Check
        run: relgrowth check "$PLANS" --format github

      - name: Build
        if: ${{ !cancelled() && steps.install.outcome == 'success' }}
        run: |
          # A plan's text is printed below, and must not be taken for a workflow command.
          token="$(head -c 32 /dev/urandom | sha256sum | cut -c 1-40)"
          echo "::stop-commands::$token"
          trap 'echo "::$token::"' EXIT
          relgrowth build "$PLANS" --history --out "$RUNNER_TEMP/documents" 2>&1

      # Add --fail-on worse to the first diff to stop a revision that makes a plan worse.
      - name: Compare
        if: ${{ !cancelled() && steps.install.outcome == 'success' && github.event_name == 'pull_request' }}
        run: |
          token="$(head -c 32 /dev/urandom | sha256sum | cut -c 1-40)"
          echo "::stop-commands::$token"
          trap 'echo "::$token::"' EXIT
          # HEAD is the pull request merged into its base, so its first parent is the base.
          status=0
          relgrowth diff --base HEAD^1 "$PLANS" --out "$RUNNER_TEMP/diff.md" 2>&1 || status=$?
          cat "$RUNNER_TEMP/diff.md" >> "$GITHUB_STEP_SUMMARY"
          relgrowth diff --base HEAD^1 "$PLANS" --out "$RUNNER_TEMP/documents/redline.pdf" 2>&1 || status=$?
          exit "$status"

      # A fork's token cannot comment, so its author reads the job summary.
      - name: Comment
        if: ${{ !cancelled() && github.event.pull_request.head.repo.full_name == github.repository }}
        env:
          GH_TOKEN: ${{ github.token }}
          PULL_REQUEST: ${{ github.event.pull_request.number }}
        run: |
          [ -f "$RUNNER_TEMP/diff.md" ] || exit 0
          issues="repos/$GITHUB_REPOSITORY/issues"
          ours='.[] | select(.user.login == "github-actions[bot]" and (.body | startswith("<!-- relgrowth-diff -->"))) | .id'
          found="$(gh api --paginate "$issues/$PULL_REQUEST/comments" --jq "$ours")"
          if [ -n "$found" ]; then
            gh api --silent --method PATCH "$issues/comments/${found%%$'\n'*}" --field "body=@$RUNNER_TEMP/diff.md"
          else
            gh api --silent --method POST "$issues/$PULL_REQUEST/comments" --field "body=@$RUNNER_TEMP/diff.md"
          fi

      - uses: actions/upload-artifact@v4
        if: ${{ !cancelled() }}
        with:
          name: reliability-growth-plans
          path: ${{ runner.temp }}/documents
