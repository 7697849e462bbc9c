# Checks and builds the reliability growth plans, and reports what each merge request does to them.
# Notes, logs and artifacts carry the plans' content: keep marked plans on a host that is approved for them.
variables:
  # What pip installs: a git URL such as git+https://HOST/relgrowth-compile.git@TAG, or the path of a wheel.
  # A CI/CD variable named RELGROWTH_SOURCE takes its place.
  DEFAULT_SOURCE: ""
  # The folder of plans.
  PLANS: .
  GIT_DEPTH: "0"

reliability-growth-plans:
  image: python:3.13
  rules:
    - if: $CI_PIPELINE_SOURCE == "merge_request_event"
    - if: $CI_COMMIT_BRANCH == $CI_DEFAULT_BRANCH
  before_script:
    - |
      source="${RELGROWTH_SOURCE:-$DEFAULT_SOURCE}"
      : "${source:?set DEFAULT_SOURCE in this file to where pip finds relgrowth-compile}"
      apt-get update -q
      apt-get install -y -q libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0
      pip install "$source"
  script:
    # Add --fail-on high to the check, or --fail-on worse to the first diff, to make either one a gate.
    - |
      status=0
      relgrowth check "$PLANS" || status=$?
      relgrowth build "$PLANS" --history --out build || status=$?
      if [ -n "${CI_MERGE_REQUEST_DIFF_BASE_SHA:-}" ]; then
        relgrowth diff --base "$CI_MERGE_REQUEST_DIFF_BASE_SHA" "$PLANS" || status=$?
        relgrowth diff --base "$CI_MERGE_REQUEST_DIFF_BASE_SHA" "$PLANS" --out build/diff.md || status=$?
        relgrowth diff --base "$CI_MERGE_REQUEST_DIFF_BASE_SHA" "$PLANS" --out build/redline.pdf || status=$?
      fi
    # To post the diff, set the masked variable RELGROWTH_TOKEN to a project access token with the api scope.
    # Without it, as in a fork, the diff is in the log and the artifacts.
    - |
      if [ -f build/diff.md ] && [ -n "${RELGROWTH_TOKEN:-}" ]; then
        api() { curl --fail --silent --show-error --header "PRIVATE-TOKEN: $RELGROWTH_TOKEN" "$@"; }
        notes="$CI_API_V4_URL/projects/$CI_MERGE_REQUEST_PROJECT_ID/merge_requests/$CI_MERGE_REQUEST_IID/notes"
        ours='import json, sys; print(next((n["id"] for n in json.load(sys.stdin) if n["body"].startswith("<!-- relgrowth-diff -->")), ""))'
        found="$(api "$notes?sort=asc&per_page=100" | python -c "$ours")"
        if [ -n "$found" ]; then method=PUT; else method=POST; fi
        api --output /dev/null --request "$method" --data-urlencode "body@build/diff.md" "$notes${found:+/$found}"
      fi
    - exit "$status"
  artifacts:
    when: always
    expose_as: Reliability growth plans
    paths: [build/]
