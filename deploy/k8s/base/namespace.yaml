apiVersion: v1
kind: Namespace
metadata:
  name: mtc
  labels:
    pod-security.kubernetes.io/enforce: restricted
