apiVersion: steiner-operator.io/v1alpha1
kind: SteinerProblem
metadata: {name: butterfly}
spec: {graph: {edges: [{from: 1, to: 4, cost: 1}, {from: 1, to: 5, cost: 4}, {from: 2, to: 3, cost: 3}, {from: 2, to: 5, cost: 2}, {from: 3, to: 5, cost: 10}, {from: 4, to: 5, cost: 5}]}, root: 1, terminals: [3, 5], maxDepth: 3, solver: {method: QUBO, formulation: Paper, reads: 256}}
