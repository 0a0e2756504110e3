import { resolveSearchPath } from '../../../src/resources/discovery/search-path';

function resolve(env, settings = {}, platform = 'linux', engine = '/engine') {
  const given = { allowEnvOverride: true, appendEnvPath: true, directories: [], ...settings };
  const found = resolveSearchPath({ platform, env, cwd: engine }, given, engine);
  return [found.directories.join(' '), found.env.PATH ?? found.env.Path];
}

test.each([
  [{ PATH: '/a:/b/:/a' }, {}, '/a /b /engine', '/a:/b:/engine'],
  [{ PATH: '/engine:/a' }, { directories: ['/d'] }, '/d /engine /a', '/engine:/a'],
  [{ PATH: '/a' }, { directories: ['/d'], appendEnvPath: false }, '/d /engine', '/d:/engine'],
  [{ PATH: '/a', DSC_RESOURCE_PATH: '/r' }, {}, '/r', '/a:/engine'],
  [{ PATH: '/a', DSC_RESOURCE_PATH: '/r', DSC_RESTRICTED_PATH: '/x:sub' }, {}, '/x /engine/sub', '/x:/engine/sub'],
  [{ PATH: '/a', DSC_RESTRICTED_PATH: '/x' }, { allowEnvOverride: false }, '/a /engine', '/a:/engine'],
  [{ PATH: '/a', DSC_RESTRICTED_PATH: '' }, {}, '/a /engine', '/a:/engine'],
])('%j with %j', (env, settings, directories, path) => {
  expect(resolve(env, settings)).toEqual([directories, path]);
  expect(resolve({ ...env, PATH: path }, settings)).toEqual([directories, path]);
});

test('Windows ignores letter case', () => {
  expect(resolve({ Path: 'C:\\A;c:\\a;"C:\\B"' }, {}, 'win32', 'C:\\E')).toEqual([
    'C:\\A C:\\B C:\\E',
    'C:\\A;C:\\B;C:\\E',
  ]);
});
