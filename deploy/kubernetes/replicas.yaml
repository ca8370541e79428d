apiVersion: v1
kind: PersistentVolumeClaim
metadata:
  name: smoothmap-data
spec:
  accessModes: [ReadWriteMany]
  resources:
    requests: {storage: 100Gi}
---
apiVersion: apps/v1
kind: Deployment
metadata:
  name: smoothmap
spec:
  minReadySeconds: 45  # old pods stay until the proxy knows the new: DNS may be 30 s behind
  selector:
    matchLabels: {app: smoothmap}
  template:
    metadata:
      labels: {app: smoothmap}
      annotations: {prometheus.io/scrape: "true", prometheus.io/port: "9464"}
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false  # they would set SMOOTHMAP_* variables
      terminationGracePeriodSeconds: 70  # the 60 s drain, and a margin
      securityContext:
        runAsNonRoot: true
        runAsUser: 10001
        fsGroup: 10001
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: server
          image: smoothmap
          env:
            - {name: SMOOTHMAP_TOKEN_FILE, value: /secrets/tokens}
            - {name: SMOOTHMAP_THREADS, value: "2"}
            - {name: SMOOTHMAP_MEMORY, value: 4GiB}
          ports:
            - {name: grpc, containerPort: 50051}
            - {name: metrics, containerPort: 9464}
          resources:
            requests: {cpu: "2", memory: 5Gi}
            limits: {cpu: "2", memory: 5Gi}
          readinessProbe:
            grpc: {port: 50051}
            periodSeconds: 2
          livenessProbe:
            grpc: {port: 50051}
            periodSeconds: 10
            timeoutSeconds: 5
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: data, mountPath: /data}
            - {name: tokens, mountPath: /secrets, readOnly: true}
      volumes:
        - name: data
          persistentVolumeClaim: {claimName: smoothmap-data}
        - name: tokens
          secret: {secretName: smoothmap-tokens}
---
apiVersion: v1
kind: Service
metadata:
  name: smoothmap-replicas
spec:
  clusterIP: None
  publishNotReadyAddresses: true  # HAProxy cuts the calls of a replica that leaves the DNS
  selector: {app: smoothmap}
  ports:
    - {name: grpc, port: 50051}
---
apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: smoothmap
spec:
  scaleTargetRef: {apiVersion: apps/v1, kind: Deployment, name: smoothmap}
  minReplicas: 3
  maxReplicas: 32  # the slots of replicas.cfg
  metrics:
    - type: Resource
      resource:
        name: cpu
        target: {type: Utilization, averageUtilization: 70}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: smoothmap
spec:
  maxUnavailable: 1
  selector:
    matchLabels: {app: smoothmap}
