import { define } from '../definition';
import { fail } from '../errors';
import { optional, STRING } from '../kinds';

const MONTHS = 'January February March April May June July August September October November December'.split(' ');
const DAYS = 'Sunday Monday Tuesday Wednesday Thursday Friday Saturday'.split(' ');

const TOKEN = /%-?.?|yyyy|yy|y|MMMM|MMM|MM|dddd|ddd|dd|d|HH|H|mm|m|ss|s|fff|zzz|tt/gs;
/** The strftime codes, in terms of the other tokens. */
const CODES: Readonly<Record<string, string>> = {
  ...{ '%Y': 'yyyy', '%y': 'yy', '%B': 'MMMM', '%b': 'MMM', '%m': 'MM', '%A': 'dddd', '%a': 'ddd', '%d': 'dd' },
  ...{ '%-d': 'd', '%H': 'HH', '%-H': 'H', '%M': 'mm', '%-M': 'm', '%S': 'ss', '%-S': 's', '%f': 'fff', '%p': 'tt' },
  ...{ '%F': 'yyyy-MM-dd', '%T': 'HH:mm:ss', '%R': 'HH:mm', '%D': 'MM/dd/yy', '%z': '+0000', '%Z': 'UTC' },
};

const pad = (value: number, width = 2): string => String(value).padStart(width, '0');

function listFields(time: Date): Readonly<Record<string, string | number>> {
  const [year, month, day] = [time.getUTCFullYear(), time.getUTCMonth(), time.getUTCDate()];
  const [H, m, s] = [time.getUTCHours(), time.getUTCMinutes(), time.getUTCSeconds()];
  const [MMMM = '', dddd = ''] = [MONTHS[month], DAYS[time.getUTCDay()]];
  const dayOfYear = (Date.UTC(year, month, day) - Date.UTC(year, 0, 0)) / 86_400_000;
  return {
    ...{ yyyy: year, yy: pad(year % 100), y: year, MMMM, MMM: MMMM.slice(0, 3), MM: pad(month + 1) },
    ...{ dddd, ddd: dddd.slice(0, 3), dd: pad(day), d: day, HH: pad(H), H, mm: pad(m), m, ss: pad(s), s },
    ...{ fff: `${pad(time.getUTCMilliseconds(), 3)}000000`, zzz: '+00:00', tt: H < 12 ? 'AM' : 'PM' },
    ...{ '%%': '%', '%I': pad(H % 12 || 12), '%j': pad(dayOfYear, 3), '%s': Math.floor(time.getTime() / 1000) },
  };
}

export function formatTime(time: Date, pattern: string | undefined): string {
  if (pattern === undefined) return time.toISOString().replace('Z', '000Z');
  const fields = listFields(time);
  return pattern.replace(TOKEN, (token) =>
    String(fields[token] ?? formatTime(time, CODES[token] ?? fail("the pattern has an unknown code after '%'.", 0))),
  );
}

export const DATE_FUNCTIONS = [
  define({
    name: 'utcNow',
    category: ['date'],
    usage: '[pattern]',
    description:
      'Gives the time in UTC, as RFC 3339 or by a pattern of yyyy, yy, MMMM, MMM, MM, dddd, ddd, dd, d, HH, H, mm, m, ' +
      'ss, s, fff, zzz, tt and the common strftime codes.',
    constraints: "Only in a parameter's defaultValue.",
    example: "'yyyy-MM-dd'",
    takes: [optional(STRING)],
    returns: STRING,
    check({ within }) {
      if (within !== 'parameterDefault') fail("it can be used only in a parameter's defaultValue.");
    },
    run: ([pattern]) => formatTime(new Date(), pattern),
  }),
];
