repo:
  namespace: wigner
  api: v2.0
