DOCUMENTATION = """
name: dsc_file_base64
short_description: Read a file on the controller as base64
description:
  - It finds a file as the C(file) lookup does, which takes only UTF-8.
options:
  _terms: {description: The paths of the files., required: true}
  suffix: {description: 'Read the file beside each whose name ends so. One that is not there is empty.'}
"""

import base64
import pathlib

from ansible.errors import AnsibleError
from ansible.plugins.lookup import LookupBase


class LookupModule(LookupBase):
    def run(self, terms, variables=None, suffix="", **kwargs):
        return [base64.b64encode(self.read(term, variables, suffix)).decode() for term in terms]

    def read(self, term, variables, suffix):
        path = self.find_file_in_search_path(variables, "files", term, ignore_missing=True)
        if not path:
            raise AnsibleError("The document %s was not found on the controller." % term)
        if suffix and not pathlib.Path(path + suffix).exists():
            return b""
        # This opens a file that Ansible Vault has encrypted, and gives the path of any other as it is.
        plain = self._loader.get_real_file(path + suffix)
        try:
            return pathlib.Path(plain).read_bytes()
        finally:
            self._loader.cleanup_tmp_file(plain)
