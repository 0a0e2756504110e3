- name: Reboot the host
  ansible.builtin.reboot:
