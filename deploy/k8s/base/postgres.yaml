apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: mtc-postgres
spec:
  serviceName: mtc-postgres
  replicas: 1
  selector:
    matchLabels:
      app.kubernetes.io/name: mtc
      app.kubernetes.io/component: postgres
  template:
    metadata:
      labels:
        app.kubernetes.io/name: mtc
        app.kubernetes.io/component: postgres
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 999
        runAsGroup: 999
        fsGroup: 999
        fsGroupChangePolicy: OnRootMismatch
        seccompProfile: {type: RuntimeDefault}
      terminationGracePeriodSeconds: 60
      containers:
        - name: postgres
          image: postgres:15-bookworm
          args:
            - postgres
            - --listen_addresses=*
            - --max_connections=200
            - --ssl=on
            - --ssl_cert_file=/etc/mtc/tls/tls.crt
            - --ssl_key_file=/etc/mtc/tls/tls.key
          env:
            - {name: PGDATA, value: /var/lib/postgresql/data/mtc}
            - {name: POSTGRES_USER, value: mtc}
            - {name: POSTGRES_DB, value: mtc}
            - name: POSTGRES_PASSWORD
              valueFrom:
                secretKeyRef: {name: mtc-database, key: password}
          ports:
            - {name: postgres, containerPort: 5432}
          # There is no liveness probe, which could cut a long recovery short.
          readinessProbe:
            exec:
              command: [pg_isready, --host=127.0.0.1, --username=mtc]
            periodSeconds: 3
            timeoutSeconds: 5
          resources:
            requests: {cpu: 500m, memory: 1Gi}
            limits: {cpu: "2", memory: 2Gi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: tls, mountPath: /etc/mtc/tls, readOnly: true}
            - {name: data, mountPath: /var/lib/postgresql/data}
            - {name: sockets, mountPath: /var/run/postgresql}
            - {name: tmp, mountPath: /tmp}
      volumes:
        - name: tls
          secret: {secretName: mtc-postgres-tls, defaultMode: 0440}
        - name: sockets
          emptyDir: {sizeLimit: 1Mi}
        - name: tmp
          emptyDir: {sizeLimit: 64Mi}
  volumeClaimTemplates:
    - metadata:
        name: data
      spec:
        accessModes: [ReadWriteOnce]
        resources:
          requests: {storage: 20Gi}
---
# It has an address of its own, so core nodes need not wait for DNS when the pod moves.
apiVersion: v1
kind: Service
metadata:
  name: mtc-postgres
spec:
  selector:
    app.kubernetes.io/name: mtc
    app.kubernetes.io/component: postgres
  ports:
    - {name: postgres, port: 5432, targetPort: postgres}
