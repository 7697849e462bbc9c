# Checks and builds the reliability growth plans, and reports what each pull request does to them.
# Comments, summaries and artifacts carry the plans' content: keep marked plans on a host that is approved for them.
name: Reliability growth plans

on:
  pull_request:
    types: [opened, synchronize, reopened, labeled, unlabeled]
  push:
    branches: [main, master]

permissions: {}

concurrency:
  group: ${{ github.workflow }}-${{ github.event.pull_request.number || github.sha }}
  cancel-in-progress: true

env:
  # What pip installs: a git URL such as git+https://HOST/relgrowth-compile.git@TAG, or the path of a wheel.
  # Keep it in this file, because a fork's pull request is given no repository variables.
  # For a private git URL, put a token that can read it in a secret named RELGROWTH_SOURCE_TOKEN.
  DEFAULT_SOURCE: ""
  # The folder of plans.
  PLANS: .
  # review stops a revision that is worse, or that needs a decision. It can also be worse, change or empty.
  # To accept a reason on the record, label the pull request with its code, as in relgrowth-allow:test-cut.
  FAIL_ON: review

jobs:
  plans:
    name: Check, build and compare
    runs-on: ubuntu-latest
    permissions:
      contents: read # to check out the plans
      pull-requests: write # to post the comparison
    steps:
      - uses: actions/checkout@de0fac2e4500dabe0009e67214ff5f5447ce83dd # v6.0.2
        with:
          fetch-depth: 0
          lfs: true
          submodules: recursive
          persist-credentials: false
      - uses: actions/setup-python@a309ff8b426b58ec0e2a45f0f869d46889d02405 # v6.2.0
        with:
          python-version: "3.13"

      # A checkout holds the Git LFS files of one revision. The comparison and the record of changes read earlier ones.
      - name: Fetch
        env:
          GH_TOKEN: ${{ github.token }}
        run: |
          export GIT_CONFIG_COUNT=1 GIT_CONFIG_KEY_0="credential.$GITHUB_SERVER_URL.helper"
          export GIT_CONFIG_VALUE_0='!f() { echo username=x-access-token; echo "password=$GH_TOKEN"; }; f'
          { git lfs fetch --all origin HEAD && git submodule foreach --recursive git lfs fetch --all origin HEAD; } ||
            echo "::warning::Some Git LFS files were not fetched. The comparison fails if it needs one."

      - name: Install
        id: install
        env:
          SOURCE_TOKEN: ${{ secrets.RELGROWTH_SOURCE_TOKEN }} # zizmor: ignore[secrets-outside-env] it only reads the tool
        run: |
          : "${DEFAULT_SOURCE:?set it in this workflow to where pip finds relgrowth-compile}"
          sudo apt-get update -q
          sudo apt-get install -y -q libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0
          # Git gives the token to the source's own host alone, and it is written to no file.
          if [ -n "${SOURCE_TOKEN:-}" ] && [[ "$DEFAULT_SOURCE" =~ git\+(https://[^/]+) ]]; then
            export GIT_CONFIG_COUNT=1 GIT_CONFIG_KEY_0="credential.${BASH_REMATCH[1]}.helper"
            export GIT_CONFIG_VALUE_0='!f() { echo username=x-access-token; echo "password=$SOURCE_TOKEN"; }; f'
          fi
          pip install "$DEFAULT_SOURCE"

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

      - name: Compare
        if: ${{ !cancelled() && steps.install.outcome == 'success' && github.event_name == 'pull_request' }}
        env:
          LABELS: ${{ join(github.event.pull_request.labels.*.name, ',') }}
        run: |
          token="$(head -c 32 /dev/urandom | sha256sum | cut -c 1-40)"
          echo "::stop-commands::$token"
          trap 'echo "::$token::"' EXIT
          # If the comparison cannot be made, this replaces the comment on the previous push.
          printf '<!-- relgrowth-diff -->\n**Not compared.** The job log gives the reason.\n' > "$RUNNER_TEMP/diff.md"
          # HEAD is the pull request merged into its base, so its first parent is the base.
          status=0
          allow="$(printf %s "$LABELS" | tr ',' '\n' | sed -n 's/^relgrowth-allow:\([a-z-]*\)$/--allow=\1/p')"
          relgrowth diff --base HEAD^1 "$PLANS" $allow ${FAIL_ON:+--fail-on "$FAIL_ON"} --out "$RUNNER_TEMP/diff.md" 2>&1 || status=$?
          cat "$RUNNER_TEMP/diff.md" >> "$GITHUB_STEP_SUMMARY"
          relgrowth diff --base HEAD^1 "$PLANS" $allow --out "$RUNNER_TEMP/documents/redline.pdf" 2>&1 || status=$?
          exit "$status"

      # A fork's token cannot comment, so its author reads the job summary.
      - name: Comment
        if: ${{ !cancelled() && github.event.pull_request.head.repo.full_name == github.repository }}
        env:
          GH_TOKEN: ${{ github.token }}
          PULL_REQUEST: ${{ github.event.pull_request.number }}
        run: |
          [ -f "$RUNNER_TEMP/diff.md" ] || exit 0
          export GH_HOST="${GITHUB_SERVER_URL#*://}" GH_ENTERPRISE_TOKEN="$GH_TOKEN"
          issues="repos/$GITHUB_REPOSITORY/issues"
          ours='.[] | select(.user.login == "github-actions[bot]" and (.body | startswith("<!-- relgrowth-diff -->"))) | .id'
          found="$(gh api --paginate "$issues/$PULL_REQUEST/comments" --jq "$ours")"
          if [ -n "$found" ]; then
            gh api --silent --method PATCH "$issues/comments/${found%%$'\n'*}" --field "body=@$RUNNER_TEMP/diff.md"
          else
            gh api --silent --method POST "$issues/$PULL_REQUEST/comments" --field "body=@$RUNNER_TEMP/diff.md"
          fi

      - uses: actions/upload-artifact@043fb46d1a93c77aae656e7c1c64a875d1fc6a0a # v7.0.1
        if: ${{ !cancelled() }}
        with:
          name: reliability-growth-plans
          path: ${{ runner.temp }}/documents
