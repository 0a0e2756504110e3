galaxy_info:
  role_name: dsc
  author: dsc-bridge
  description: Applies a DSC v3 configuration document
  license: MIT
  min_ansible_version: '2.14'
dependencies: []
allow_duplicates: true
