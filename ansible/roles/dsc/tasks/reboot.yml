# All rounds are included before the first runs, so each asks again whether it is needed.
- name: Reboot for the DSC document
  when: dsc_result.stopped_for_restart | default(false)
  block:
    - name: Reboot
      ansible.builtin.include_tasks: '{{ dsc_reboot_tasks }}'

    - name: Go on with the DSC document
      ansible.builtin.include_tasks: apply.yml
      vars:
        dsc_earlier: '{{ {"changed": dsc_result.changed, "changes": dsc_result.changes} }}'
