apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization

resources:
  - namespace.yaml
  - core.yaml
  - worker.yaml
  - postgres.yaml
  - network-policy.yaml

namespace: mtc

# docs/kubernetes.md says how to make these files, which git ignores. The authority's own key is not among them.
# A secret's name ends in a hash of its content, so changing a file restarts the pods that use it.
secretGenerator:
  - name: mtc-core-tls
    type: kubernetes.io/tls
    files: [secrets/mtc/ca.crt, secrets/mtc/tls.crt, secrets/mtc/tls.key]
  - name: mtc-worker-tls
    type: kubernetes.io/tls
    files: [secrets/mtc-worker/ca.crt, secrets/mtc-worker/tls.crt, secrets/mtc-worker/tls.key]
  - name: mtc-postgres-tls
    type: kubernetes.io/tls
    files: [secrets/mtc-postgres/tls.crt, secrets/mtc-postgres/tls.key]
  - name: mtc-api
    files: [secrets/api-key]
  - name: mtc-database
    envs: [secrets/database.env]
