apiVersion: apps/v1
kind: Deployment
metadata:
  name: smoothmap-proxy
spec:
  replicas: 2
  selector:
    matchLabels: {app: smoothmap-proxy}
  template:
    metadata:
      labels: {app: smoothmap-proxy}
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      terminationGracePeriodSeconds: 70
      securityContext:
        runAsNonRoot: true
        runAsUser: 99
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: haproxy
          image: haproxy:2.6
          args: [-f, /etc/smoothmap/haproxy.cfg, -f, /etc/smoothmap/replicas.cfg]
          env:
            - name: NAMESPACE
              valueFrom:
                fieldRef: {fieldPath: metadata.namespace}
            - {name: SMOOTHMAP_BIND, value: ":50051"}
            - {name: SMOOTHMAP_REPLICAS, value: "smoothmap-replicas.$(NAMESPACE).svc.cluster.local"}
          ports:
            - {name: grpc, containerPort: 50051}
          resources:
            requests: {cpu: 100m, memory: 256Mi}
            limits: {cpu: "1", memory: 256Mi}
          readinessProbe:
            grpc: {port: 50051}  # answered by a replica, through the proxy
          livenessProbe:
            tcpSocket: {port: 50051}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: config, mountPath: /etc/smoothmap, readOnly: true}
      volumes:
        - name: config
          configMap: {name: smoothmap-haproxy}
---
apiVersion: v1
kind: Service
metadata:
  name: smoothmap
spec:
  selector: {app: smoothmap-proxy}
  sessionAffinity: ClientIP  # each proxy numbers the replicas in its own way
  ports:
    - {name: grpc, port: 50051}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: smoothmap-proxy
spec:
  maxUnavailable: 1
  selector:
    matchLabels: {app: smoothmap-proxy}
