# Which clicks on an advert lead to an install: the TalkingData AdTracking sample (Kaggle, 2018). See docs/rare-events.md.
# The files also have attributed_time. It is left out, because it is filled in only after an install.
schema: app string, device string, os string, channel string, click_time timestamp, is_attributed string
label: is_attributed
positive-class: 1

stages:
  - id: hash
    type: FeatureHasher
    params: {inputCols: [app, device, os, channel], outputCol: features}

  - id: labels
    type: StringIndexer
    params: {inputCol: $label, outputCol: labelIndex}

  # Without standardization, the penalty holds a rare code back as much as a common one.
  - id: lr
    type: LogisticRegression
    params: {labelCol: labelIndex, maxIter: 300, regParam: 0.00001, standardization: false}
