# One core node and up to three one-thread workers, for a laptop's cluster. Jobs wait while the core node restarts.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization

resources:
  - ../../base

# Name the image that you built and pushed.
images:
  - {name: mtc, newName: mtc, newTag: 0.1.0}

replicas:
  - {name: mtc-core, count: 1}

patches:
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
                  requests: {cpu: 200m, memory: 512Mi}
                  limits: {cpu: "1", memory: 1Gi}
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
                  requests: {cpu: 500m, memory: 1Gi}
                  limits: {cpu: "1", memory: 2Gi}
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
                  requests: {cpu: 100m, memory: 256Mi}
                  limits: {cpu: "1", memory: 1Gi}
  - target: {kind: HorizontalPodAutoscaler, name: mtc-worker}
    patch: |-
      - {op: replace, path: /spec/maxReplicas, value: 3}
