# The copy stays on the host, so that a run with the same bundle sends nothing. It is no change of the host's state.
- name: Copy the DSC bundle
  when: dsc_bundle is defined
  check_mode: false
  diff: false
  block:
    - name: Make the folder for bundles
      ansible.builtin.file:
        path: '{{ dsc_bundle_folder }}'
        state: directory
        mode: '0700'
      changed_when: false

    - name: Copy the bundle
      ansible.builtin.copy:
        src: '{{ dsc_bundle }}'
        dest: '{{ dsc_bundle_folder }}/{{ dsc_bundle | basename }}'
        mode: '0600'
      changed_when: false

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
  register: dsc_result
  notify: '{{ dsc_notify | default([]) }}'
