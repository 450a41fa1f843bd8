import { choice, flag } from '../../parameters.js';
import { DIRECTION_PARAMETERS } from '../direction/parameters.js';
import { checkTimeout } from '../fisheye/parameters.js';
import { prepareAddresses } from '../lanmar/groups.js';
import { checkLanmar, LANMAR_PARAMETERS } from '../lanmar/parameters.js';
import { LanmarRouter } from '../lanmar/router.js';
import { defineProtocol } from '../protocol.js';
import { DirectionForwarding } from './forwarding.js';
import { gpsCoordinates } from './gps-coordinates.js';
import { virtualCoordinates } from './virtual-coordinates.js';

export default defineProtocol({
  name: 'lanmar-dfr',
  about: 'LANMAR with Direction Forwarding: a packet whose next hop has gone follows the direction of the updates',
  parameters: {
    ...LANMAR_PARAMETERS,
    ...DIRECTION_PARAMETERS,
    coordinates: choice(['gps', 'virtual'], 'Positions from the GPS, or worked out locally from signal strength.'),
    lookAhead: flag(true, 'Aim at a virtual destination two hops ahead, not at the most forward neighbour.'),
  },
  needs: ({ coordinates }) => ({ gps: coordinates === 'gps' }),
  check: (values, network) => [
    ...checkLanmar(values, network),
    ...checkTimeout(values, 'directionTimeout', 'landmarkInterval'),
  ],
  prepare: prepareAddresses,
  create: (context, values, plan) =>
    new LanmarRouter(context, values, plan, (links, groups) => {
      const coordinates =
        values.coordinates === 'gps'
          ? gpsCoordinates(context, links, values.maxFixAge)
          : virtualCoordinates(context, links);
      return new DirectionForwarding(context, values, links, groups, coordinates);
    }),
});
