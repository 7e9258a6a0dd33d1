# Installs after clicks on ads, about one in 500, with a model that goes on learning. docs/learning.md explains it.
schema: app string, device string, os string, channel string, click_time timestamp, is_attributed string
label: is_attributed
positive-class: "1"

# A click that no install has followed within an hour is learned as none, and corrected if one comes later.
label-wait: 1 h
missing-label: "0"

stages:
  - id: hash
    type: FeatureHasher
    params:
      inputCols: [app, device, os, channel]
      outputCol: features

  - id: labels
    type: StringIndexer
    params:
      inputCol: $label
      outputCol: labelIndex

  - id: lr
    type: OnlineLogisticRegression
    params:
      labelCol: labelIndex
