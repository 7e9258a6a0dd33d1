# Whether the price of electricity goes up, which changes quickly. docs/learning.md explains it.
schema: period double, nswprice double, nswdemand double, vicprice double, vicdemand double, transfer double, class double
label: class

stages:
  - id: assemble
    type: VectorAssembler
    params:
      inputCols: [period, nswprice, nswdemand, vicprice, vicdemand, transfer]
      outputCol: features

  - id: lr
    type: OnlineLogisticRegression
    params:
      labelCol: $label
