apiVersion: steiner-operator.io/v1alpha1
kind: SteinerProblem
metadata: {name: p}
spec: {graph: {edges: [{from: a, to: b, cost: 1}, {from: b, to: c, cost: 2}, {from: a, to: c, cost: 4}]}, root: a, terminals: [c], maxDepth: 2, solvre: {}}
