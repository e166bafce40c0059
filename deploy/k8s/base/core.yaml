apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: mtc-core
spec:
  serviceName: mtc-core
  replicas: 3
  # Core nodes agree through the database on which of them starts the cluster, so they need no order.
  podManagementPolicy: Parallel
  minReadySeconds: 10
  selector:
    matchLabels:
      app.kubernetes.io/name: mtc
      app.kubernetes.io/component: core
  template:
    metadata:
      labels:
        app.kubernetes.io/name: mtc
        app.kubernetes.io/component: core
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 1654
        runAsGroup: 1654
        fsGroup: 1654
        seccompProfile: {type: RuntimeDefault}
      terminationGracePeriodSeconds: 45
      topologySpreadConstraints:
        - maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels:
              app.kubernetes.io/name: mtc
              app.kubernetes.io/component: core
      containers:
        - name: mtc
          image: mtc:0.1.0
          args:
            - node
            - --role=core
            - --listen=$(POD_IP):4053
            - --http=https://0.0.0.0:5000
            - --tls=/etc/mtc/tls
            - --api-key-file=/etc/mtc/api/api-key
            - --data=/var/lib/mtc
            - --log-format=json
          env:
            - name: POD_IP
              valueFrom:
                fieldRef: {fieldPath: status.podIP}
            - name: MTC_DATABASE
              value: Host=mtc-postgres;Username=mtc;Database=mtc;SSL Mode=VerifyFull;Root Certificate=/etc/mtc/tls/ca.crt;GSS Encryption Mode=Disable;Maximum Pool Size=30
            - name: PGPASSWORD
              valueFrom:
                secretKeyRef: {name: mtc-database, key: password}
          ports:
            - {name: nodes, containerPort: 4053}
            - {name: https, containerPort: 5000}
          startupProbe:
            httpGet: {path: /health, port: https, scheme: HTTPS}
            periodSeconds: 1
            timeoutSeconds: 5
            failureThreshold: 120
          livenessProbe:
            httpGet: {path: /health, port: https, scheme: HTTPS}
            timeoutSeconds: 5
            failureThreshold: 6
          readinessProbe:
            httpGet: {path: /ready, port: https, scheme: HTTPS}
            periodSeconds: 3
            timeoutSeconds: 5
            failureThreshold: 2
          lifecycle:
            # Serves on until the Service has stopped sending new connections here.
            preStop:
              sleep: {seconds: 5}
          resources:
            requests: {cpu: 500m, memory: 1Gi}
            limits: {cpu: "2", memory: 2Gi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: tls, mountPath: /etc/mtc/tls, readOnly: true}
            - {name: api, mountPath: /etc/mtc/api, readOnly: true}
            - {name: data, mountPath: /var/lib/mtc}
            - {name: tmp, mountPath: /tmp}
      volumes:
        - name: tls
          secret: {secretName: mtc-core-tls, defaultMode: 0440}
        - name: api
          secret: {secretName: mtc-api, defaultMode: 0440}
        # Holds a part while it is pushed. All state is in the database.
        - name: data
          emptyDir: {sizeLimit: 20Gi}
        - name: tmp
          emptyDir: {sizeLimit: 64Mi}
---
# For clients. It leads to the core nodes that are ready.
apiVersion: v1
kind: Service
metadata:
  name: mtc
spec:
  selector:
    app.kubernetes.io/name: mtc
    app.kubernetes.io/component: core
  ports:
    - {name: https, port: 5000, targetPort: https}
---
# For workers. Its name stands for the addresses of all core nodes.
apiVersion: v1
kind: Service
metadata:
  name: mtc-core
spec:
  clusterIP: None
  publishNotReadyAddresses: true
  selector:
    app.kubernetes.io/name: mtc
    app.kubernetes.io/component: core
  ports:
    - {name: nodes, port: 4053, targetPort: nodes}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: mtc-core
spec:
  maxUnavailable: 1
  # While the database is away no core node is ready, which must not keep a machine from being drained.
  unhealthyPodEvictionPolicy: AlwaysAllow
  selector:
    matchLabels:
      app.kubernetes.io/name: mtc
      app.kubernetes.io/component: core
