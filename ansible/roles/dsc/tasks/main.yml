- name: Apply the DSC document
  dsc_config:
    # Base64 carries a file in any encoding, and keeps Ansible from reading the text as a template or as data.
    content_base64: >-
      {{ omit if dsc_document is not defined
         else (dsc_document | to_json | b64encode) if dsc_document is mapping
         else lookup('dsc_file_base64', dsc_document) }}
    path: '{{ dsc_remote_document | default(omit) }}'
    parameters: '{{ dsc_parameters }}'
    executable: '{{ dsc_executable }}'
    timeout: '{{ dsc_timeout | default(omit) }}'
  register: dsc_result
  notify: '{{ dsc_notify | default([]) }}'
