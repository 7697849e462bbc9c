extends: pinned.yaml
demonstration: {result: {time: 11800, failures: 21}}
document: {profile: handbook}
