# Checks and builds the reliability growth plans, and reports what each merge request does to them.
# Notes, logs and artifacts carry the plans' content: keep marked plans on a host that is approved for them.
variables:
  # What pip installs: a git URL such as git+https://HOST/relgrowth-compile.git@TAG, or the path of a wheel.
  # A CI/CD variable named RELGROWTH_SOURCE takes its place.
  DEFAULT_SOURCE: ""
  # The folder of plans.
  PLANS: .
  # review stops a revision that is worse, or that needs a decision. It can also be worse, change or empty.
  # To accept a reason on the record, label the merge request with its code, as in relgrowth-allow:test-cut, and run
  # a new pipeline.
  FAIL_ON: review
  GIT_DEPTH: "0"
  GIT_SUBMODULE_STRATEGY: recursive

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
      apt-get install -y -q libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0 git-lfs jq
      pip install "$source"
    # A checkout holds the Git LFS files of one revision. The comparison and the record of changes read earlier ones.
    - |
      { git lfs fetch --all origin HEAD && git submodule foreach --recursive git lfs fetch --all origin HEAD; } ||
        echo "Some Git LFS files were not fetched. The comparison fails if it needs one."
  script:
    # Add --fail-on high to the check to stop a plan with a high risk.
    - |
      status=0
      relgrowth check "$PLANS" || status=$?
      relgrowth build "$PLANS" --history --out build || status=$?
      # A merged results pipeline runs on the target branch's head with the request merged in. Others have no target SHA.
      base="${CI_MERGE_REQUEST_TARGET_BRANCH_SHA:-$CI_MERGE_REQUEST_DIFF_BASE_SHA}"
      if [ -n "${CI_MERGE_REQUEST_IID:-}" ]; then
        # If the comparison cannot be made, this replaces the note on the previous push.
        mkdir -p build
        printf '<!-- relgrowth-diff -->\n**Not compared.** The job log gives the reason.\n' > build/diff.md
        allow="$(printf %s "${CI_MERGE_REQUEST_LABELS:-}" | tr ',' '\n' | sed -n 's/^relgrowth-allow:\([a-z-]*\)$/--allow=\1/p')"
        relgrowth diff --base "$base" "$PLANS" $allow ${FAIL_ON:+--fail-on "$FAIL_ON"} || status=$?
        relgrowth diff --base "$base" "$PLANS" $allow --out build/diff.md || status=$?
        relgrowth diff --base "$base" "$PLANS" $allow --out build/redline.pdf || status=$?
      fi
    # To post the comparison, set the masked variable RELGROWTH_TOKEN to a project access token with the api scope.
    - |
      if [ -n "${CI_MERGE_REQUEST_IID:-}" ] && [ -z "${RELGROWTH_TOKEN:-}" ]; then
        echo "No note is posted, because this pipeline has no RELGROWTH_TOKEN. The comparison is above, and in the artifacts."
        echo "A protected variable is withheld from an unprotected branch, and a fork has none of this project's variables."
      elif [ -n "${CI_MERGE_REQUEST_IID:-}" ]; then
        api() { curl --fail --silent --show-error --header "PRIVATE-TOKEN: $RELGROWTH_TOKEN" "$@"; }
        notes="$CI_API_V4_URL/projects/$CI_MERGE_REQUEST_PROJECT_ID/merge_requests/$CI_MERGE_REQUEST_IID/notes"
        user="$(api "$CI_API_V4_URL/user")"
        ours='first(.[] | select(.author.id == $user.id and (.body | startswith("<!-- relgrowth-diff -->"))) | .id)'
        found="" page=1
        while [ -z "$found" ]; do
          listed="$(api "$notes?sort=asc&per_page=100&page=$page")"
          found="$(printf %s "$listed" | jq --argjson user "$user" "$ours")"
          [ "$(printf %s "$listed" | jq length)" -gt 0 ] || break
          page=$((page + 1))
        done
        if [ -n "$found" ]; then method=PUT; else method=POST; fi
        api --output /dev/null --request "$method" --data-urlencode "body@build/diff.md" "$notes${found:+/$found}"
      fi
    - exit "$status"
  artifacts:
    when: always
    expose_as: Reliability growth plans
    paths: [build/]
