apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: mtc-worker
  namespace: mtc
spec:
  minReplicas: 2
  maxReplicas: 50
  metrics:
    # Needs a metrics adapter: see docs/kubernetes.md. A worker holds eight tasks, so as many again wait for each.
    - type: External
      external:
        metric: {name: mtc_queued_tasks}
        target: {type: AverageValue, averageValue: "16"}
