# kubectl create secret generic smoothmap-tokens --from-file=tokens
# kubectl apply -k deploy
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources:
  - kubernetes/replicas.yaml
  - kubernetes/proxy.yaml
configMapGenerator:
  - name: smoothmap-haproxy
    files: [haproxy/haproxy.cfg, haproxy/replicas.cfg]
images:
  - name: smoothmap  # add newName for wherever you push it
    newTag: 1.2.0
