- name: Apply the DSC document
  dsc_config:
    # Base64 carries a file in any encoding, and keeps Ansible from reading the text as a template or as data.
    content_base64: >-
      {{ omit if dsc_document is not defined
         else (dsc_document | to_json | b64encode) if dsc_document is mapping
         else lookup('dsc_file_base64', dsc_document) }}
    path: '{{ dsc_remote_document | default(omit) }}'
    bundle: "{{ (dsc_bundle_folder ~ '/' ~ dsc_bundle | basename) if dsc_bundle is defined else omit }}"
    signature_base64: >-
      {{ lookup('dsc_file_base64', dsc_bundle, suffix='.sig') if dsc_bundle is defined
         else lookup('dsc_file_base64', dsc_document, suffix='.sig') if dsc_document is defined and dsc_document is string
         else omit }}
    parameters: '{{ dsc_parameters }}'
    executable: '{{ dsc_executable }}'
    timeout: '{{ dsc_timeout | default(omit) }}'
    parallel: '{{ dsc_parallel | default(omit) }}'
    # A document from the controller has a new path on the host each time.
    document_id: >-
      {{ dsc_document_id if dsc_document_id is defined
         else omit if dsc_document is not defined
         else 'ansible:' ~ (dsc_document if dsc_document is string
                            else dsc_document.resources | default([]) | map(attribute='name', default='') | join(',') | hash('sha1')) }}
    lock_timeout: '{{ dsc_lock_timeout | default(omit) }}'
    journal: '{{ dsc_journal | default(omit) }}'
    fail_on_drift: '{{ dsc_fail_on_drift }}'
    stop_on_restart: '{{ dsc_reboot | bool or dsc_stop_on_restart | bool }}'
    only: '{{ dsc_only }}'
    skip: '{{ dsc_skip }}'
    earlier: '{{ dsc_earlier | default(omit) }}'
  register: dsc_result
  notify: '{{ dsc_notify | default([]) }}'
