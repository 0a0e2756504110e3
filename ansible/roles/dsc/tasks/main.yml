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
  ansible.builtin.import_tasks: apply.yml

- name: Reboot and go on
  ansible.builtin.include_tasks: reboot.yml
  when: dsc_reboot | bool and dsc_result.stopped_for_restart | default(false)
  loop: '{{ range(dsc_max_reboots | int) | list }}'
  loop_control: { loop_var: dsc_reboots_done }

- name: Give up on a host that still asks for a reboot
  ansible.builtin.fail:
    msg: The document still needs a restart after {{ dsc_max_reboots }} of them. dsc_max_reboots allows more.
  when: dsc_reboot | bool and dsc_result.stopped_for_restart | default(false)
