apiVersion: apps/v1
kind: Deployment
metadata:
  name: mtc-worker
spec:
  # The autoscaler sets the number of replicas.
  selector:
    matchLabels:
      app.kubernetes.io/name: mtc
      app.kubernetes.io/component: worker
  template:
    metadata:
      labels:
        app.kubernetes.io/name: mtc
        app.kubernetes.io/component: worker
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 1654
        runAsGroup: 1654
        fsGroup: 1654
        seccompProfile: {type: RuntimeDefault}
      terminationGracePeriodSeconds: 40
      containers:
        - name: mtc
          image: mtc:0.1.0
          args:
            - node
            - --role=worker
            - --join=mtc-core:4053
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
            - name: MTC_THREADS
              valueFrom:
                resourceFieldRef: {resource: limits.cpu}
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
          resources:
            requests: {cpu: "2", memory: 2Gi}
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
          secret: {secretName: mtc-worker-tls, defaultMode: 0440}
        - name: api
          secret: {secretName: mtc-api, defaultMode: 0440}
        # Copies of the models' parts, which a new pod fetches again.
        - name: data
          emptyDir: {sizeLimit: 20Gi}
        - name: tmp
          emptyDir: {sizeLimit: 64Mi}
---
apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: mtc-worker
spec:
  scaleTargetRef: {apiVersion: apps/v1, kind: Deployment, name: mtc-worker}
  minReplicas: 1
  maxReplicas: 10
  metrics:
    # A worker with tasks uses all of its CPU, so the count doubles at each step while work is waiting.
    - type: Resource
      resource:
        name: cpu
        target: {type: Utilization, averageUtilization: 50}
