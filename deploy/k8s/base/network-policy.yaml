# What no policy here allows is refused, in both directions.
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: mtc-nodes
spec:
  podSelector:
    matchLabels: {app.kubernetes.io/name: mtc}
    matchExpressions:
      - {key: app.kubernetes.io/component, operator: In, values: [core, worker]}
  policyTypes: [Ingress, Egress]
  ingress:
    - from:
        - podSelector:
            matchLabels: {app.kubernetes.io/name: mtc}
            matchExpressions:
              - {key: app.kubernetes.io/component, operator: In, values: [core, worker]}
      ports:
        - port: 4053
    # Clients, an ingress controller and Prometheus.
    - from:
        - namespaceSelector:
            matchLabels: {mtc-client: "true"}
      ports:
        - port: 5000
  egress:
    - to:
        - podSelector:
            matchLabels: {app.kubernetes.io/name: mtc}
            matchExpressions:
              - {key: app.kubernetes.io/component, operator: In, values: [core, worker]}
      ports:
        - port: 4053
    # DNS, which may be a pod or a cache on the machine.
    - ports:
        - {port: 53, protocol: UDP}
        - {port: 53, protocol: TCP}
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: mtc-core
spec:
  podSelector:
    matchLabels:
      app.kubernetes.io/name: mtc
      app.kubernetes.io/component: core
  policyTypes: [Egress]
  egress:
    - to:
        - podSelector:
            matchLabels:
              app.kubernetes.io/name: mtc
              app.kubernetes.io/component: postgres
      ports:
        - port: 5432
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: mtc-postgres
spec:
  podSelector:
    matchLabels:
      app.kubernetes.io/name: mtc
      app.kubernetes.io/component: postgres
  policyTypes: [Ingress, Egress]
  ingress:
    - from:
        - podSelector:
            matchLabels:
              app.kubernetes.io/name: mtc
              app.kubernetes.io/component: core
      ports:
        - port: 5432
