# Three core nodes on three machines, and four-thread workers whose number follows the queue.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization

resources:
  - ../../base
  - worker-budget.yaml

# Name the image that you built and pushed.
images:
  - {name: mtc, newName: mtc, newTag: 0.1.0}

patches:
  - path: autoscaler.yaml
  - patch: |-
      apiVersion: apps/v1
      kind: StatefulSet
      metadata: {name: mtc-core, namespace: mtc}
      spec:
        template:
          spec:
            containers:
              - name: mtc
                resources:
                  requests: {cpu: "1", memory: 4Gi}
                  limits: {cpu: "4", memory: 4Gi}
  - patch: |-
      apiVersion: apps/v1
      kind: Deployment
      metadata: {name: mtc-worker, namespace: mtc}
      spec:
        template:
          spec:
            containers:
              - name: mtc
                resources:
                  requests: {cpu: "4", memory: 8Gi}
                  limits: {cpu: "4", memory: 8Gi}
  - patch: |-
      apiVersion: apps/v1
      kind: StatefulSet
      metadata: {name: mtc-postgres, namespace: mtc}
      spec:
        template:
          spec:
            containers:
              - name: postgres
                resources:
                  requests: {cpu: "2", memory: 4Gi}
                  limits: {cpu: "4", memory: 4Gi}
  - target: {kind: StatefulSet, name: mtc-core}
    patch: |-
      - {op: replace, path: /spec/template/spec/topologySpreadConstraints/0/whenUnsatisfiable, value: DoNotSchedule}
      - {op: add, path: /spec/template/spec/topologySpreadConstraints/0/minDomains, value: 3}
  - target: {kind: StatefulSet, name: mtc-postgres}
    patch: |-
      - {op: replace, path: /spec/volumeClaimTemplates/0/spec/resources/requests/storage, value: 200Gi}
