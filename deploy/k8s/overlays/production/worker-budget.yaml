# No work is lost with a worker, but its successor must fetch the models again.
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: mtc-worker
  namespace: mtc
spec:
  maxUnavailable: 25%
  unhealthyPodEvictionPolicy: AlwaysAllow
  selector:
    matchLabels:
      app.kubernetes.io/name: mtc
      app.kubernetes.io/component: worker
